"""Installs each package as its page says, outside the checkout, and then runs the main job."""

import os
import shutil
import subprocess
import sys

import known
import language
import pytest

GIT = ["git", "-c", "user.name=test", "-c", "user.email=test@kplex.invalid", "-c", "commit.gpgsign=false"]
MAIN_JOB = {
    "python": "import kplex; print(*next(kplex.maximal_kplexes([(1, 2), (2, 3), (3, 4), (4, 1)], 2, 3)))",
    "r": "cat(kplex::max_kplexes(data.frame(a = 1:4, b = c(2:4, 1)), k = 2, min_size = 3)[[1]])",
    "julia": 'using KPlex; print(join(only(maximal_kplexes([1 => 2, 2 => 3, 3 => 4, 4 => 1], 2, 3)), " "))',
}

compiles = pytest.mark.skipif(
    "KPLEX_FROM_SOURCE" not in os.environ, reason="it compiles the crate again, so `make test-builds` runs it"
)


class User:
    """Someone who has nothing installed so far."""

    def __init__(self, host, home):
        self.host, self.home = host, home
        self.interpreter = language.INTERPRETERS[host]
        # An empty registry keeps Pkg from fetching the general one.
        registry = home / "depot/registries/Empty"
        registry.mkdir(parents=True)
        (registry / "Registry.toml").write_text(
            'name = "Empty"\nuuid = "00000000-0000-4000-8000-000000000000"\n[packages]\n'
        )
        (home / "library").mkdir()
        unset = [*language.INSTALLED, "KPLEX_LIB_DIR", "MAKEFLAGS", "MAKELEVEL"]
        self.env = {name: value for name, value in os.environ.items() if name not in unset} | {
            "R_LIBS": str(home / "library"),
            "JULIA_DEPOT_PATH": f"{home}/depot:",
            "JULIA_PKG_OFFLINE": "true",
            "JULIA_PKG_SERVER": "",
            # Unoptimised, with nothing inlined, and sharing the dependencies, to be quick.
            "CARGO_TARGET_DIR": str(known.TARGET / "from-source"),
            "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
            "RUSTFLAGS": "-Cno-prepopulate-passes",
        }
        if host == "python":
            self.do(sys.executable, "-m", "venv", home / "venv")
            self.interpreter = [home / "venv/bin/python"]

    def do(self, *command):
        subprocess.run(command, env=self.env, cwd=self.home, check=True)

    def run(self, program):
        return language.run(self.host, program, self.home, env=self.env, interpreter=self.interpreter)

    def pip(self, requirement):
        flags = ["--quiet", "--no-cache-dir", "--no-compile"]
        self.do(*self.interpreter, "-m", "pip", "install", *flags, requirement)

    def lose_cargo(self):
        folders = self.env["PATH"].split(":")
        self.env["PATH"] = ":".join(folder for folder in folders if not shutil.which("cargo", path=folder))
        self.env["HOME"] = str(self.home)

    def built(self, pattern):
        (file,) = (known.TARGET / "hosts" / self.host).glob(pattern)
        return shutil.copy(file, self.home)

    def runs_the_main_job(self):
        self.lose_cargo()
        return self.run(MAIN_JOB[self.host]).split() == ["1", "2", "3", "4"]


@pytest.fixture
def user(host, tmp_path):
    return User(host, tmp_path)


@pytest.fixture
def repository(tmp_path_factory):
    """The working tree as a commit, so that changes are tested before they are committed."""
    folder = tmp_path_factory.mktemp("repository")
    subprocess.run([*GIT, "init", "--quiet", "--initial-branch=main", folder], check=True)
    for step in [["add", "--all"], ["commit", "--quiet", "--message=Everything"]]:
        subprocess.run([*GIT, f"--git-dir={folder}/.git", f"--work-tree={known.ROOT}", *step], check=True)
    return folder


@compiles
def test_from_a_git_url(user, repository):
    url = f"file://{repository}"
    if user.host == "python":
        user.pip(f"git+{url}#subdirectory=cbindings/python")
    elif user.host == "r":
        user.run(f'remotes::install_git("{url}", subdir = "cbindings/r", dependencies = FALSE)')
    else:
        user.run(f'import Pkg; Pkg.add(url="{url}", subdir="cbindings/julia")')
        # A later build takes the pinned version, though the branch has moved on to one that cannot be built.
        subprocess.run(
            [*GIT, "rm", "--quiet", "--cached", "Cargo.toml", "cbindings/julia/Project.toml"],
            cwd=repository,
            check=True,
        )
        subprocess.run([*GIT, "commit", "--quiet", "--message=Later"], cwd=repository, check=True)
        (library,) = user.home.glob("depot/packages/KPlex/*/deps/libkplex.so")
        library.unlink()
        user.run('import Pkg; Pkg.build("KPlex")')
    shutil.rmtree(repository)
    assert user.runs_the_main_job()


@compiles
def test_from_source(user):
    if user.host == "python":
        user.pip(user.built("*.tar.gz"))
    elif user.host == "r":
        user.do(language.R, "CMD", "INSTALL", user.built("*.tar.gz"))
    else:
        clone = user.home / "clone"
        shutil.copytree(known.ROOT, clone, symlinks=True, ignore=shutil.ignore_patterns("target", ".git"))
        user.run(f'import Pkg; Pkg.develop(path="{clone}/cbindings/julia"); Pkg.build("KPlex")')
    assert user.runs_the_main_job()


def test_from_a_binary_package_without_rust(user):
    if user.host == "r":
        (user.home / "builder").mkdir()
        user.env["KPLEX_LIB_DIR"] = str(known.TARGET / "release")
        user.do(language.R, "CMD", "INSTALL", "--build", "--library=builder", user.built("*.tar.gz"))
        del user.env["KPLEX_LIB_DIR"]
    user.lose_cargo()
    if user.host == "python":
        user.pip(user.built("*.whl"))
    elif user.host == "r":
        user.do(language.R, "CMD", "INSTALL", *user.home.glob("kplex_*_R_*.tar.gz"))
    else:
        user.do("tar", "-xzf", user.built("*.tar.gz"))
        user.run('import Pkg; Pkg.develop(path="KPlex")')
    assert user.runs_the_main_job()
