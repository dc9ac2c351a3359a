"""How a file is read, as a test asks it."""


def rows(project, name, content, *flags):
    """What `show` reads, without the cells that are not reported."""
    project.write(name, content)
    done = project.run("show", name, "--format", "json", *flags)
    assert done.code == 0, done.text
    return {
        row: {quantity: value for quantity, value in cells.items() if value is not None}
        for row, cells in done.json["rows"].items()
    }
