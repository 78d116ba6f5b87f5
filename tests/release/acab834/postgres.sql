-- The tables that this release makes in PostgreSQL, from `pg_dump --schema-only --no-owner`.

CREATE TABLE public.xfer_files (
    name text NOT NULL,
    revision text NOT NULL,
    number bigint NOT NULL,
    path bytea NOT NULL,
    content bytea
);

CREATE TABLE public.xfer_offers (
    name text NOT NULL,
    revision text NOT NULL
);

CREATE TABLE public.xfer_revisions (
    name text NOT NULL,
    revision text NOT NULL,
    "position" bigint NOT NULL,
    formalism text NOT NULL,
    rules bigint NOT NULL,
    warnings text NOT NULL,
    entry bytea NOT NULL,
    folder bytea,
    seal text NOT NULL
);

CREATE TABLE public.xfer_schema_version (
    version_num character varying(32) NOT NULL
);

CREATE TABLE public.xfer_state (
    stamp text NOT NULL
);

ALTER TABLE ONLY public.xfer_files
    ADD CONSTRAINT xfer_files_pkey PRIMARY KEY (name, revision, number);

ALTER TABLE ONLY public.xfer_offers
    ADD CONSTRAINT xfer_offers_pkey PRIMARY KEY (name);

ALTER TABLE ONLY public.xfer_revisions
    ADD CONSTRAINT xfer_revisions_pkey PRIMARY KEY (name, revision);

ALTER TABLE ONLY public.xfer_schema_version
    ADD CONSTRAINT xfer_schema_version_pkc PRIMARY KEY (version_num);
