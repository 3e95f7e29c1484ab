"""Arriving by a link, and clicking a download button, in AppTest."""

from contextlib import contextmanager
from unittest import mock
from urllib.parse import parse_qs, urlencode

from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.testing.v1 import AppTest

from tests.dashboard.apptest import open_app
from tests.support import ROOT


def arrive(query, page=None, **session):
    """A new visitor who pasted an address with this query."""
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(parse_qs(query, keep_blank_values=True))
    with mock.patch.object(AppTest, "from_file", return_value=app):
        return open_app(page, **session)


def address(app):
    return urlencode(app.query_params, doseq=True)


@contextmanager
def downloads():
    """What a click on each download button drawn meanwhile would call, by file name."""
    makers, add = {}, MediaFileManager.add_deferred

    def recorded(manager, make, *arguments, file_name, **options):
        makers[file_name] = make
        return add(manager, make, *arguments, file_name=file_name, **options)

    with mock.patch.object(MediaFileManager, "add_deferred", recorded):
        yield makers
