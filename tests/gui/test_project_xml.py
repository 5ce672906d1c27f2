"""Project XML reaches the window by the Open dialog, and by being dropped on it."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog

from hangar_planner.files import exports
from hangar_planner.model.project import Scenario
from tests.files.test_project_round_trip import CASE, PLAN
from tests.gui.planner import LEFT, NO_KEYS


def exported(planner):
    exports.write_data(planner.folder / "plan.xml", Scenario("", CASE, PLAN))
    return str(planner.folder / "plan.xml")


def test_the_open_dialog_offers_xml_and_an_export_opens_without_questions(planner, monkeypatch):
    def pick(_parent, _title, _folder, filters):
        assert "*.xml" in filters.split(";;")[0]
        return exported(planner), ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", pick)
    planner.key("Ctrl+O")
    assert (planner.document.problem, planner.document.project.scenario.schedule) == (CASE, PLAN)


def test_a_dropped_export_opens(planner):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(exported(planner))])
    planner.window.dropEvent(QDropEvent(QPointF(200, 200), Qt.DropAction.CopyAction, dropped, LEFT, NO_KEYS))
    planner.qtbot.waitUntil(lambda: planner.document.problem == CASE)
