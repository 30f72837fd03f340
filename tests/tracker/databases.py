"""A PostgreSQL schema for each test, and going behind the tracker's back in either database."""

import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import create_engine, make_url
from sqlalchemy.pool import NullPool


@contextmanager
def new_postgresql():
    server = os.environ.get("ALARP_TEST_POSTGRES")
    if not server:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ALARP_TEST_POSTGRES does not name a PostgreSQL server.")
    schema = f"test_{uuid.uuid4().hex}"
    sql(server, f"CREATE SCHEMA {schema}")
    yield with_setting(server, f"search_path={schema}")
    sql(server, f"DROP SCHEMA {schema} CASCADE")


def with_setting(location, setting):
    url = make_url(location)
    options = f"{url.query.get('options', '')} -c{setting}".strip()
    return url.update_query_dict({"options": options}).render_as_string(hide_password=False)


def sql(location, *statements):
    """The rows of the last statement."""
    url = (
        f"sqlite:///{location}"
        if isinstance(location, Path)
        else make_url(location).set(drivername="postgresql+psycopg")
    )
    with create_engine(url, poolclass=NullPool).begin() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def tamper(location, *statements):
    table = "" if isinstance(location, Path) else " ON alarp_events"
    sql(location, *(f"DROP TRIGGER alarp_events_no_{action}{table}" for action in ("update", "delete")), *statements)
