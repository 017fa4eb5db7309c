/* Between the public a-poly and the internal one. Both keep the order of elements and vertices. */
#ifndef LIBRARY_NAME_H
#define LIBRARY_NAME_H

#include "apoly.h"
#include "apoly/apoly.h"
#include "base/problem.h"

/* Refuses anything that is not an a-poly. */
bool name_import(apoly *out, const apoly_name *f, problem *why);

/* Unused entries are zero. */
apoly_name name_export(const apoly *f);

#endif
