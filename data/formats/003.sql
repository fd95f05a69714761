-- Format 3. It only adds columns and tables, so every earlier row keeps its id and digest.

-- What an import or a merge doubted about some records.
CREATE TABLE doubts (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES doubts (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "cause" TEXT, "told" TEXT, "records" TEXT
) STRICT;
CREATE INDEX doubts_scope ON doubts (scope);
CREATE INDEX doubts_replaces ON doubts (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX doubts_root ON doubts (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER doubts_no_update BEFORE UPDATE ON doubts BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER doubts_no_delete BEFORE DELETE ON doubts BEGIN SELECT RAISE(ABORT, 'append only'); END;

