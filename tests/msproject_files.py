"""Builds MS Project XML. Numbers for dates are days of March 2027, whose first is a Monday."""


def xml(**children):
    """An element for each keyword. A dict gives its children, and a list repeats it."""
    return "".join(
        f"<{tag}>{xml(**item) if isinstance(item, dict) else item}</{tag}>"
        for tag, value in children.items()
        for item in (value if isinstance(value, list) else [value])
    )


def march(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def days(count):
    return f"PT{int(8 * count)}H0M0S"


def project(*tasks, **rest):
    rows = [{"UID": n, "ID": n, "Duration": days(1)} | task for n, task in enumerate(tasks, 1)]
    body = xml(**{"StartDate": march(1), **rest}, Tasks={"Task": rows})
    return f'<Project xmlns="http://schemas.microsoft.com/project">{body}</Project>'


def after(uid, kind=1, lag=0, form=7):
    link = {"PredecessorUID": uid, "Type": kind, "LinkLag": lag, "LagFormat": form}
    return {"PredecessorLink": link}


def period(first, last, **rest):
    first, last = (f"2027-03-{day:02}" if isinstance(day, int) else day for day in (first, last))
    return {"TimePeriod": {"FromDate": f"{first}T00:00:00", "ToDate": f"{last}T23:59:00"}, **rest}


def shifts(*hours):
    """A day with shifts such as "08-12"; with none, a day off."""
    times = [{"FromTime": f"{h[:2]}:00:00", "ToTime": f"{h[3:]}:00:00"} for h in hours]
    return {"DayWorking": int(bool(hours)), "WorkingTimes": {"WorkingTime": times}}


def week(hours):
    """``hours`` holds the shifts of some weekdays, with Monday as 0."""
    days = [{"DayType": (day + 1) % 7 + 1} | shifts(*each) for day, each in hours.items()]
    return {"WeekDays": {"WeekDay": days}}


def exception(first, last, *hours):
    return period(first, last, Type=1, **shifts(*hours))


def work_week(first, last, hours):
    return {"WorkWeeks": {"WorkWeek": period(first, last, **week(hours))}}
