"""What a driver needs to know at a stop, as lines of plain text."""

from schemas.formats.display.particulars import Work, amount_text
from schemas.formats.display.site_times import SiteClock
from schemas.places import Site


def site_lines(site: Site) -> list[str]:
    return _labelled({"": site.address, "Phone: ": site.phone, "Open: ": site.hours, "Site notes: ": site.notes})


def work_lines(work: Work, clock: SiteClock) -> list[str]:
    order = work.particulars
    return _labelled(
        {
            "Customer: ": order.customer,
            "": order.references_text,
            "Size: ": work.size_text,
            "Weight: ": amount_text(work.weight) if work.weight else None,
            "Appointment: ": clock.window_text(work.window),
            "Notes: ": order.notes,
        }
    )


def _labelled(texts: dict[str, str | None]) -> list[str]:
    return [label + "\n".join(text.splitlines()) for label, text in texts.items() if text]
