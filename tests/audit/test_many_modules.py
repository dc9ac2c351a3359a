"""A registry with more modules than are fetched ahead at a time."""

MODULES = [f"m{number}" for number in range(140)]


def test_each_module_is_judged_on_its_own_files(project):
    project.registry("".join(f"[modules.{name}]\nrel_est = 1e-6\n" for name in MODULES))
    for value, name in enumerate(MODULES, 1):
        project.results(name, py={"x": value}, R={"x": value})
    long = {f"x{row}": 1.5 for row in range(3000)}  # which the reader must open for itself
    project.results("m63", py=long, R=long | {"x2999": 2.5})
    project.results("m64", py={"x": 1}, R={"x": 2})
    project.write("results/m128_R.json", "")
    (project.root / "results/m139_py.json").unlink()
    report = project.audit().json
    assert [module["name"] for module in report["modules"]] == MODULES
    assert {(finding["module"], finding["code"]) for finding in report["findings"]} == {
        ("m63", "over"),
        ("m64", "over"),
        ("m128", "unreadable"),
        ("m139", "file_missing"),
    }
