"""Plans and drafts as SVG pictures."""
