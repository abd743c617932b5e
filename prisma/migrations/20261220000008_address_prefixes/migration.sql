-- A search by the start of an address slows with the number of users on trigrams, but not on a B-tree.
CREATE INDEX "users_email_prefixes" ON "users" ("instance_id", lower("email") text_pattern_ops);
