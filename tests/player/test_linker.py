from graphlib import CycleError

import pytest

from plots.delivery.assets import PLAYER, player_script
from plots.delivery.linker import link, link_module


def linked(folder, **modules):
    for name, source in modules.items():
        (folder / f"{name}.js").write_text(source)
    return link(folder, "main.js")


def test_a_module_comes_once_and_before_those_that_import_it(tmp_path):
    script = linked(
        tmp_path,
        main='import { two } from "./middle.js";\nimport { one } from "./base.js";\n',
        middle='import { one } from "./base.js";\nexport const two = one + one;\n',
        base="export const one = 1;\n",
    )
    assert script.count("const one = 1;") == 1
    assert script.index("const one = 1;") < script.index("const two =") < script.index("const { two }")


def test_a_page_script_keeps_its_default_export_and_loses_its_imports(tmp_path):
    linked(tmp_path, main='import { a } from "./a.js";\nexport default function (x) {}\n', a="export const a = 1;\n")
    script = link_module(tmp_path, "main.js")
    assert "import" not in script
    assert script.count("export") == 1
    assert script.endswith('export default modules["main.js"].defaultExport;\n')


def test_a_circle_of_imports_is_refused(tmp_path):
    with pytest.raises(CycleError):
        linked(tmp_path, main='import { a } from "./a.js";\n', a='import { b } from "./main.js";\n')


@pytest.mark.parametrize("line", ['import * as a from "./a.js";', 'import { a as b } from "./a.js";', "export { a };"])
def test_a_form_that_it_does_not_know_is_refused(tmp_path, line):
    with pytest.raises(ValueError, match=r"main\.js"):
        linked(tmp_path, main=line, a="")


def test_every_file_of_the_player_is_used_and_can_stand_in_a_page():
    script = player_script()
    for path in PLAYER.rglob("*.js"):
        assert f'modules["{path.relative_to(PLAYER).as_posix()}"] =' in script
    assert "</script" not in script
