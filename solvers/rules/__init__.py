"""The rule-book: what a truck and its driver may do. Every search, every timetable and every explanation asks it."""
