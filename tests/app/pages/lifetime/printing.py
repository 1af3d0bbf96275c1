from homog_app.pages.lifetime.page import lifetime_python


def printed(workspace, capsys):
    """By filter, the numbers that the copied script prints, as "1.2 h"."""
    exec(lifetime_python(workspace, None)[1], {})
    found = {}
    for line in capsys.readouterr().out.splitlines():
        if line.startswith("  "):
            found[next(reversed(found))].append(line.partition(": ")[2])
        else:
            found[line] = []
    return found
