"""What can go wrong between Barobench and an instrument. Each message carries its remedy."""


class DriverError(Exception):
    """The base of every error that a link or a driver raises."""


class LinkError(DriverError):
    """The port cannot be opened, is busy, or was lost."""


class NoReplyError(DriverError):
    """No complete reply came before the deadline."""


class ReplyError(DriverError):
    """A reply that the instrument's protocol does not allow."""


class IdentityError(DriverError):
    """Another instrument answers, or it is set up otherwise than the bench file says."""


class UnitError(IdentityError):
    """The instrument is in another unit than the bench file's, or in one of uncertain worth."""


class ModeError(IdentityError):
    """The instrument is in gauge mode where absolute is expected, or the reverse."""


class CommandError(DriverError):
    """The instrument refused a command, or did not read back what was set."""


def shown(data: bytes) -> str:
    """Bytes from the wire, short and printable, for a message."""
    return repr(data[:60])[1:] + ("…" if len(data) > 60 else "")
