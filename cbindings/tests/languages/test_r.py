import os
import subprocess

import known
import language


def test_r_cmd_check_is_clean(tmp_path):
    """It runs the help pages' examples and the package's own tests. An empty repository keeps it off CRAN."""
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile").write_text(f'options(repos = c(CRAN = "file://{tmp_path}"))\n')
    env = os.environ | {"R_PROFILE_USER": f"{tmp_path}/profile", "KPLEX_LIB_DIR": f"{known.TARGET}/release"}
    # It holds a reader of Parquet, and a search for each instruction set. R remarks on any package above 5 MB.
    env["_R_CHECK_PKG_SIZES_THRESHOLD_"] = "15"
    # These two ask servers.
    env |= {"_R_CHECK_CRAN_INCOMING_REMOTE_": "false", "_R_CHECK_SYSTEM_CLOCK_": "false"}
    (package,) = (known.TARGET / "hosts/r").glob("*.tar.gz")
    check = [language.R, "CMD", "check", "--as-cran", "--no-manual", package]
    subprocess.run(check, cwd=tmp_path, env=env, check=True)
    assert (tmp_path / "kplex.Rcheck/00check.log").read_text().endswith("Status: OK\n")
    assert "FAIL 0 | WARN 0 | SKIP 0" in (tmp_path / "kplex.Rcheck/tests/testthat.Rout").read_text()
