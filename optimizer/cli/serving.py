"""Commands for other programs: serve and schema."""

import json
import os
from typing import Annotated

import typer

from .options import FAILED, Db, Scheduler, Workers
from .output import say


def serve(
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on. Any but loopback needs a token.")] = "127.0.0.1",
    token: Annotated[
        str | None, typer.Option(envvar="CRITLOAD_TOKEN", help="What callers must send as Bearer.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A Host name to answer to; needs a token.")
    ] = None,
    searches: Annotated[int, typer.Option(min=0, help="How many studies run at once.")] = 2,
    db: Db = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    allow_module: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A Python module whose functions studies may name.")
    ] = None,
) -> None:
    """Serve the HTTP API and the web page."""
    from ..db.store import Store
    from ..models.errors import InputError

    try:
        import uvicorn

        from ..service.app import create_app
        from ..service.dispatcher import Resources
        from ..service.guard import is_loopback
        from ..service.limits import ALLOWED_MODULES
    except ModuleNotFoundError as error:
        if (error.name or "").startswith("critload"):
            raise
        say('critload: the service needs FastAPI and uvicorn: pip install "critload[serve]"')
        raise typer.Exit(FAILED) from None
    if (allow_host or not is_loopback(host)) and not token:
        raise InputError("--token", "is needed to serve beyond this machine; set CRITLOAD_TOKEN to a long random text")
    for module in allow_module or ():
        if not all(map(str.isidentifier, module.split("."))) or module.endswith(".py"):
            raise InputError("--allow-module", f"'{module[:60]}' is not a module's name; give one such as my_checks")
    os.environ[ALLOWED_MODULES] = " ".join(allow_module or ())
    hosts = [name.lower() for name in allow_host or ()] if allow_host or is_loopback(host) else None
    with Store(db, create=True) as store:
        if store.database.is_sqlite and not store.database.file:
            raise InputError(
                "--db", "searches run in other processes, which cannot see a database in memory; use a file"
            )
        app = create_app(store, Resources(searches=searches, workers=workers, scheduler=scheduler), token, hosts)
        say(f"Serving {store.database} at http://{f'[{host}]' if ':' in host else host}:{port}/")
        try:
            uvicorn.run(app, host=host, port=port, log_level="warning")
        except SystemExit:
            raise typer.Exit(FAILED) from None


def schema() -> None:
    """Print the study file's JSON Schema, for editors."""
    from ..studyfile.schema.document import json_schema

    print(json.dumps(json_schema(), indent=2))
