"""The state changes of a job, on both databases."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from sqlalchemy import exc, func, select, update

from leansteel.store import jobs, leases, schema, studies, upkeep
from leansteel.store.records import (
    Conflict,
    Draft,
    Failure,
    KeyReused,
    NotFound,
    Objective,
    Progress,
    QueueFull,
    StoredDesign,
    Submission,
    Success,
    Summary,
)
from leansteel.store.submissions import Sender

ME = Sender("me", max_queued=100)
ONE = Submission("one", "fingerprint", [Draft("{}", "one", 60)])
PAIR = Submission("pair", "fingerprint", [Draft("{}", variant="a"), Draft("{}", variant="b")])
SUCCESS = Success(
    Summary(
        solution="continuous",
        weight=2,
        mass_unit="kg",
        kilograms=2,
        objective=Objective(name="weight", value=2),
        utilization=1,
        optimality="unproven",
        cut_short=False,
        version="0",
    ),
    {"continuous": StoredDesign('{"weight":2}', '{"dead":{}}')},
)
EXPIRED, LONG = -1, 600  # leases, in seconds


def running(database, lease=LONG):
    return leases.claim(database, jobs.submit(database, ME, ONE).id, lease)


def succeed(database, claim):
    return leases.finish(database, claim, SUCCESS, Progress(), [])


def at_once(call, times=8):
    with ThreadPoolExecutor(times) as pool:
        return [future.result() for future in [pool.submit(call) for _ in range(times)]]


def rows(database, table):
    with database.read() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_of_many_claims_one_wins(database):
    job = jobs.submit(database, ME, ONE)
    claims = at_once(lambda: leases.claim(database, job.id, LONG))
    assert [claim.attempt for claim in claims if claim] == [1]


def test_a_job_finishes_once(database):
    claim = running(database)
    assert sorted(at_once(lambda: succeed(database, claim))) == [False] * 7 + [True]
    assert not leases.finish(database, claim, Failure(code="internal", message="late"), Progress(), [])
    assert jobs.get(database, "me", claim.job_id).status == "succeeded"


def test_the_response_is_joined_to_its_design_only_on_request(database):
    claim = running(database)
    succeed(database, claim)
    bare, whole = (jobs.design(database, "me", claim.job_id, "continuous", wanted).joined() for wanted in (False, True))
    assert json.loads(bare) == {"weight": 2}
    assert json.loads(whole) == {"weight": 2, "response": {"dead": {}}}


def test_an_overtaken_worker_can_change_nothing(database):
    old = running(database)
    leases.renew(database, old, EXPIRED, Progress(steps=2), ['"old"', '"old"'])
    assert leases.reclaim_expired(database) == {old.job_id: "queued"}
    new = leases.claim(database, old.job_id, LONG)

    assert not leases.renew(database, old, LONG, Progress(steps=3), ['"old"'])
    assert not succeed(database, old)
    assert not leases.hand_back(database, old)
    assert leases.report_lost(database, old, "it died") is None
    assert leases.renew(database, new, LONG, Progress(steps=1), ['"new"'])
    assert jobs.trace(database, "me", new.job_id, 0, 10) == (['"new"'], None)


def test_a_live_lease_is_left_alone(database):
    claim = running(database)
    assert leases.reclaim_expired(database) == {}
    assert succeed(database, claim)


def test_the_third_loss_fails_a_job_and_handing_back_is_no_loss(database):
    job_id = jobs.submit(database, ME, ONE).id
    for _ in range(4):
        assert leases.hand_back(database, leases.claim(database, job_id, LONG))
    statuses = [leases.report_lost(database, leases.claim(database, job_id, LONG), "it died") for _ in range(3)]
    assert statuses == ["queued", "queued", "failed"]
    assert jobs.get(database, "me", job_id).error.code == "worker_lost"


def test_steps_sent_twice_are_stored_once(database):
    claim = running(database)
    leases.renew(database, claim, LONG, Progress(steps=2), ["0", "1"])
    leases.renew(database, claim, LONG, Progress(steps=3), ["0", "1", "2"])
    assert jobs.trace(database, "me", claim.job_id, 0, 2) == (["0", "1"], 2)
    assert jobs.trace(database, "me", claim.job_id, 2, 2) == (["2"], None)


def test_cancelling_is_final_and_keeps_the_trace(database):
    claim = running(database)
    leases.renew(database, claim, LONG, Progress(steps=1), ["0"])
    assert jobs.cancel(database, "me", claim.job_id).status == "cancelled"
    assert not succeed(database, claim)
    assert jobs.trace(database, "me", claim.job_id, 0, 10) == (["0"], None)


def test_a_finished_job_cannot_be_cancelled(database):
    claim = running(database)
    succeed(database, claim)
    with pytest.raises(Conflict):
        jobs.cancel(database, "me", claim.job_id)


def test_simultaneous_repeats_make_one_job(database):
    sender = Sender("me", max_queued=1, idempotency_key="k")
    assert len({job.id for job in at_once(lambda: jobs.submit(database, sender, ONE))}) == 1
    with pytest.raises(KeyReused):
        jobs.submit(database, sender, Submission("one", "another", ONE.drafts))
    assert jobs.submit(database, Sender("you", 1, "k"), ONE).status == "queued"
    assert rows(database, schema.jobs) == 2


def test_the_cap_holds_under_simultaneous_submissions(database):
    def submit():
        with suppress(QueueFull):
            studies.submit(database, Sender("me", max_queued=5), PAIR)

    at_once(submit)
    assert (rows(database, schema.studies), rows(database, schema.jobs)) == (2, 4)


def test_deleting_leaves_nothing_behind(database):
    study = studies.submit(database, ME, PAIR)
    claim = leases.claim(database, study.jobs[0].id, LONG)
    leases.finish(database, claim, SUCCESS, Progress(steps=1), ["0"])
    studies.remove(database, "me", study.id)
    assert [rows(database, table) for table in schema.metadata.sorted_tables if table is not schema.reserve] == [0] * 6


def test_retention_takes_only_what_finished_long_ago(database):
    old, recent, unfinished = running(database), running(database), running(database)
    done, half_done = studies.submit(database, ME, PAIR), studies.submit(database, ME, PAIR)
    for claim in (old, *(leases.claim(database, job.id, LONG) for job in (*done.jobs, half_done.jobs[0]))):
        succeed(database, claim)
    with database.write() as connection:
        connection.execute(update(schema.jobs).values(finished_at=schema.jobs.c.finished_at - 1000))
        connection.execute(update(schema.studies).values(created_at=schema.studies.c.created_at - 1000))
    succeed(database, recent)

    assert upkeep.purge(database, older_than_seconds=500) == 2
    left, _ = jobs.page(database, "me", None, None, 50)
    assert {job.id for job in left} == {recent.job_id, unfinished.job_id, *(job.id for job in half_done.jobs)}
    with pytest.raises(NotFound):
        studies.get(database, "me", done.id)


@pytest.mark.parametrize("status", ["running", "succeeded", "cancelled", "paused"])
def test_the_database_refuses_a_half_made_change_of_state(database, status):
    jobs.submit(database, ME, ONE)
    with pytest.raises(exc.IntegrityError), database.write() as connection:
        connection.execute(update(schema.jobs).values(status=status))
