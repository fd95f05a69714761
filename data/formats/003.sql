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


-- A stock of structures, rated defects, and photos that are reduced or belong to a member.
ALTER TABLE structures ADD COLUMN "title" TEXT;
ALTER TABLE structures ADD COLUMN "road" TEXT;
ALTER TABLE structures ADD COLUMN "chainage" REAL;
ALTER TABLE structures ADD COLUMN "latitude" REAL;
ALTER TABLE structures ADD COLUMN "longitude" REAL;
ALTER TABLE structures ADD COLUMN "type" TEXT;
ALTER TABLE structures ADD COLUMN "length_m" REAL;
ALTER TABLE structures ADD COLUMN "width_m" REAL;
ALTER TABLE structures ADD COLUMN "spans" INTEGER;
ALTER TABLE structures ADD COLUMN "condition" TEXT;
ALTER TABLE structures ADD COLUMN "details" TEXT;
ALTER TABLE inspections ADD COLUMN "element" TEXT;
ALTER TABLE inspections ADD COLUMN "severity" TEXT;
ALTER TABLE inspections ADD COLUMN "estimated_cost" REAL;
ALTER TABLE attachments ADD COLUMN "member" TEXT;
ALTER TABLE attachments ADD COLUMN "tendon" TEXT;
ALTER TABLE attachments ADD COLUMN "original" TEXT;
ALTER TABLE attachments ADD COLUMN "taken" TEXT;
CREATE INDEX structures_title ON structures (title COLLATE NOCASE) WHERE title IS NOT NULL;
