"""What a release stored still opens, and what it was asked gets the same answer. See `record.py`."""

import shutil

import pytest

from release import replay
from servers import serve

RELEASES = sorted(path.parent for path in replay.HERE.glob("*/stored.jsonl"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def folder(release, tmp_path_factory):
    return replay.workplace(tmp_path_factory.mktemp("release"), release)


def assert_replies(server, folder, recording):
    cases = replay.read(recording)
    replay.assert_kept(cases, [replay.request(server, folder, case) for case in cases])


def test_a_server_opens_the_store_and_answers_the_requests(release, folder):
    shutil.copytree(release / "store", folder / "store")
    with serve(folder, "--rules", "no-rules", "--data", "store") as server:
        assert_replies(server, folder, release / "stored.jsonl")
        assert_replies(server, folder, release / "requests.jsonl")
