"""Our own tables, as the newest migration leaves them.

They have no foreign keys into Optuna's, so that plain Optuna can still delete a study.
"""

from sqlalchemy import BigInteger, Boolean, Column, Float, Integer, LargeBinary, MetaData, String, Table, Text

metadata = MetaData()

studies = Table(
    "critload_studies",
    metadata,
    Column("study_id", Integer, primary_key=True, autoincrement=False),
    Column("name", String(512), nullable=False),
    Column("state", String(16), nullable=False),
    Column("served", Boolean, nullable=False),
    Column("queued_at", Float, nullable=False),
    Column("trials", BigInteger, nullable=False),
    Column("budget", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("checkpoint", LargeBinary),
)

generations = Table(
    "critload_generations",
    metadata,
    Column("study_id", Integer, primary_key=True, autoincrement=False),
    Column("start", BigInteger, primary_key=True, autoincrement=False),
    Column("stop", BigInteger, nullable=False),
    Column("records", LargeBinary),
    Column("trials", LargeBinary, nullable=False),
)
