"""The plan checker. It recomputes everything from the documents, and shares no arithmetic with the planners."""
