/* The table's HDF5 file. docs/table.md gives its layout. */
#ifndef STORE_TABLE_FILE_H
#define STORE_TABLE_FILE_H

#include "base/problem.h"
#include "factor/table.h"

/* Reads a table for look-up, and refuses a damaged one. Release it with table_free. For its digest, and for
 * sending it to other ranks, see factor/table.h. */
bool table_load(factor_table **out, const char *path, problem *why);

/* Reads a table's rows, and checks only their digest and layout. Release them with contents_clear. */
bool table_file_read(table_contents *out, const char *path, problem *why);

/* The file appears whole or not at all. `folder` is as for h5_create. */
bool table_file_write(const char *path, const char *folder, const table_contents *contents, problem *why);

#endif
