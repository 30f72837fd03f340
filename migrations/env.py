"""Runs the migrations inside the transaction, and under the write lock, that the store hands over."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table="alarp_version")
context.run_migrations()
