"""HiGHS writes from C, where only a separate process can hear it."""

import json
import subprocess
import sys


def test_the_commands_output_is_pure_json():
    experiment = {"minimize": "|x - 2|", "box": [[0, 5]], "method": "kelley"}
    code = "import sys; from minorant.command import main; sys.exit(main(['run', '-', '--json']))"
    done = subprocess.run([sys.executable, "-c", code], input=json.dumps(experiment), capture_output=True, text=True)
    assert json.loads(done.stdout)["x"] == [2]
