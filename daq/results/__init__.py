"""What is made of a stored run: results, amendments, exports, certificates and histories."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.results.annotate import (
        add_note as add_note,
        checked_exclusion as checked_exclusion,
        correct_reading as correct_reading,
        exclude_reading as exclude_reading,
        exclude_steps as exclude_steps,
        steps_at as steps_at,
        withdraw_exclusion as withdraw_exclusion,
    )
    from daq.results.as_stated import stated_results as stated_results
    from daq.results.behaviour import like_run as like_run
    from daq.results.certificate import (
        Issued as Issued,
        issue_certificate as issue_certificate,
        prepare_certificates as prepare_certificates,
        preview_pages as preview_pages,
        read_pair as read_pair,
        signers_findings as signers_findings,
        signers_warnings as signers_warnings,
        write_certificates as write_certificates,
    )
    from daq.results.equipment import reported_serial as reported_serial
    from daq.results.evaluate import (
        describe_exclusion as describe_exclusion,
        evaluate_observed as evaluate_observed,
        evaluate_run as evaluate_run,
        evaluate_stored as evaluate_stored,
        observe_run as observe_run,
    )
    from daq.results.export import Run as Run, export_bench as export_bench, open_run as open_run
    from daq.results.history import Archive as Archive, gauge_histories as gauge_histories
    from daq.results.job_file import (
        completed_job as completed_job,
        job_beside as job_beside,
        save_job as save_job,
    )
    from daq.results.observe import Observer as Observer
    from daq.results.records import RunRecords as RunRecords, read_records as read_records
    from daq.results.table_records import (
        TABLES as TABLES,
        TableUse as TableUse,
        is_table as is_table,
        read_readings as read_readings,
    )
    from daq.results.waits import cut_waits as cut_waits
    from daq.results.workbook import write_results as write_results
else:
    __getattr__, __dir__ = exports(__name__)
