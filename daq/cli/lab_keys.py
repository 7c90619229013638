"""barobench lab key and trust, and how a key's password is asked for."""

import getpass
import sys
from pathlib import Path
from typing import Annotated

import typer

from daq.cli.common import Lab, Who, user_name
from daq.cli.lab_common import opened
from evaluation.base.errors import InputError


def key(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Whose key it is.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The new key. It ends in .p12.")],
    years: Annotated[int, typer.Option(min=1, max=30, help="For how long it can sign.")] = 5,
) -> None:
    """Make a key for signing, if no authority has given you one.

    Its password is asked for, or piped in. Its public certificate goes beside it, as .pem.
    """
    from daq.laboratory.new_key import check_new_key, make_key

    check_new_key(name, out)
    password = _asked(f"A password for {out.name}: ")
    if _at_a_terminal() and _asked("The same again: ") != password:
        raise InputError("the two passwords differ", remedy="Repeat the command")
    public = make_key(name, out, password, years)
    print(f"The key is in {out}. Keep it to yourself, and not in the record's folder.")
    print(f"{public} is public: give it to whoever wants to check your signatures.")
    print(f'To let this key sign in a record: barobench lab trust "{public}"')


def trust(
    certificate: Annotated[str, typer.Argument(metavar="FILE", help="X.509, as PEM or DER.")],
    remove: Annotated[
        bool, typer.Option("--remove", help="Trust no longer: give its subject in place of FILE.")
    ] = False,
    who: Who = None,
    lab: Lab = None,
) -> None:
    """Trust a signer's certificate, or that of its issuer."""
    record, name = opened(lab), user_name(who)
    if remove:
        print(f"No longer trusted: {record.distrust(certificate, who=name)}")
    else:
        print("Trusted:", "; ".join(record.trust(certificate, who=name)))


def password_of(file: Path) -> str:
    """Nobody is asked for it in vain."""
    from daq.laboratory.signing import key_content

    key_content(file)
    return _asked(f"Password of {file.name}: ")


def _at_a_terminal() -> bool:
    return sys.stdin is None or sys.stdin.isatty()


def _asked(question: str) -> str:
    if _at_a_terminal():
        return getpass.getpass(question)
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
