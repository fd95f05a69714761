-- Format 2. It only adds columns and tables, so every row of format 1 keeps its id and digest.

-- The findings that an evaluation saw. They stand apart so as not to change its id.
CREATE TABLE evaluated (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES evaluated (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "evaluation" TEXT, "findings" TEXT
) STRICT;
CREATE INDEX evaluated_scope ON evaluated (scope);
CREATE INDEX evaluated_replaces ON evaluated (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX evaluated_root ON evaluated (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER evaluated_no_update BEFORE UPDATE ON evaluated BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER evaluated_no_delete BEFORE DELETE ON evaluated BEGIN SELECT RAISE(ABORT, 'append only'); END;
