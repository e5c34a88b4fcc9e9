import os
import subprocess

import known
import language
from pages import examples


def test_the_cluster_pages_example(tmp_path):
    ((code, output),) = examples("docs/clusters.md", "python")
    (tmp_path / "data").symlink_to(known.ROOT / "data")
    assert language.run("python", code, tmp_path) == output


def test_the_slurm_script_as_a_loop(tmp_path):
    (task, _), (merge, _) = examples("docs/clusters.md", "bash")
    (tmp_path / "data").symlink_to(known.ROOT / "data")
    env = os.environ | {"PATH": f"{known.TARGET}/release:{os.environ['PATH']}", "SLURM_CPUS_PER_TASK": "2"}

    def succeeds(script, **variables):
        return subprocess.run(["bash", "-c", script], cwd=tmp_path, env=env | variables).returncode == 0

    assert all(succeeds(task, SLURM_ARRAY_TASK_ID=str(i)) for i in range(63))
    assert not succeeds(merge) and not (tmp_path / "groups.tsv").exists()
    assert succeeds(task, SLURM_ARRAY_TASK_ID="63") and succeeds(merge)
    assert not succeeds(task.replace("-q 7", "-q 8"), SLURM_ARRAY_TASK_ID="0")
    plexes = (tmp_path / "groups.tsv").read_text().splitlines()
    assert len(plexes) == len(set(plexes)) == 23
