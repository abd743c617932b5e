const FOREIGN_KEYS = `
  SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
         format('ALTER TABLE %s ADD CONSTRAINT %I %s NOT VALID', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
  FROM pg_constraint WHERE contype = 'f' AND ARRAY[conrelid, confrelid] && $1::regclass[]::oid[]`;

// The trigram indexes take longest, so they start first.
const INDEXES = `
  SELECT CASE WHEN indisprimary THEN format('ALTER TABLE %s DROP CONSTRAINT %s', indrelid::regclass, indexrelid::regclass)
              ELSE format('DROP INDEX %s', indexrelid::regclass) END AS drop,
         pg_get_indexdef(indexrelid) AS restore,
         CASE WHEN indisprimary
              THEN format('ALTER TABLE %s ADD PRIMARY KEY USING INDEX %s', indrelid::regclass, indexrelid::regclass) END AS promote
  FROM pg_index WHERE indrelid = ANY ($1::regclass[]) ORDER BY indexprs IS NULL`;

/** Drops the tables' keys and indexes around `load`, which gets a second connection. Building them once is far quicker. */
export async function withoutIndexes(stage, database, tables, load) {
  const both = [database, await stage.connect(database.url)];
  const onBoth = (statements) =>
    Promise.all(
      both.map(async ({ query }) => {
        while (statements.length > 0) await query(statements.shift());
      }),
    );
  const foreignKeys = await database.query(FOREIGN_KEYS, [tables]);
  const indexes = await database.query(INDEXES, [tables]);
  for (const { drop } of [...foreignKeys, ...indexes]) await database.query(drop);

  await load(both[1]);
  await onBoth(tables.map((table) => `VACUUM ${table}`));
  for (const { query } of both) await query(`SET maintenance_work_mem = '512MB'`);
  await onBoth(indexes.map(({ restore }) => restore));
  for (const { promote } of indexes) if (promote) await database.query(promote);
  for (const { restore } of foreignKeys) await database.query(restore);
  await onBoth(tables.map((table) => `ANALYZE ${table}`));
  await database.query('CHECKPOINT');
}
