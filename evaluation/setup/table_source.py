from evaluation.setup.table_notes import reading_warnings as reading_warnings  # moved
