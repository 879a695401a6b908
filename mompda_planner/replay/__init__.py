"""Plans carried out in plain Python that shares no code with the kernel.

`World` works out times for routes that have none, or under errors. `Timetable` checks times that
are given, which may include waits that no route implies. Both follow a task with one `Demand`.
"""
