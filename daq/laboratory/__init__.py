"""The laboratory's record: filed runs, certificates, standards, and the log of who did what."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.laboratory.approving import Review as Review
    from daq.laboratory.details import Details as Details
    from daq.laboratory.due import Due as Due
    from daq.laboratory.filing import Filing as Filing, file_ended as file_ended
    from daq.laboratory.record import LaboratoryRecord as LaboratoryRecord
    from daq.laboratory.search import KeptCertificate as KeptCertificate
    from daq.laboratory.traced import Traced as Traced
    from daq.laboratory.verifying import Audit as Audit
    from daq.ledger.acts import Entry as Entry, Filed as Filed
    from daq.ledger.disk import RecordError as RecordError
    from daq.ledger.papers import bench_keys as bench_keys
    from daq.ledger.state import Standard as Standard
else:
    __getattr__, __dir__ = exports(__name__)
