"""`record`."""

import dataclasses

from parity_audit._commands.record import Recorded
from parity_audit._core.files import shown
from parity_audit._core.jsonable import Json, envelope


def record_json(result: Recorded) -> Json:
    recording = result.recording
    return envelope(
        "record",
        status="written" if result.written else "unchanged",
        exit_code=result.exit_code,
        name=result.name,
        file=shown(result.file),
        registry=shown(result.registry),
        tests_failed=result.tests_failed,
        complete=recording.complete,
        runs=recording.runs,
        platform=dataclasses.asdict(recording.platform),
        assertions=len(result.entries),
        calls=result.calls,
        unmeasured=result.unmeasured,
        remarks=result.remarks,
    )
