/* Least squares by SuiteSparseQR with its default ordering, callable from Python. */
#include <string.h>
#include <SuiteSparseQR_C.h>

/* The matrix is compressed by column, with sorted rows. Returns 0 on success. */
int solve(size_t rows, size_t columns, SuiteSparse_long *starts, SuiteSparse_long *indices, double *values, double *rhs, double *solution)
{
    cholmod_sparse a = {
        .nrow = rows, .ncol = columns, .nzmax = starts[columns], .p = starts, .i = indices, .x = values,
        .itype = CHOLMOD_LONG, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1,
    };
    cholmod_dense b = { .nrow = rows, .ncol = 1, .nzmax = rows, .d = rows, .x = rhs, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE };
    cholmod_common common;
    cholmod_l_start(&common);
    cholmod_dense *x = SuiteSparseQR_C_backslash_default(&a, &b, &common);
    int failed = x == NULL;
    if (!failed)
        memcpy(solution, x->x, columns * sizeof(double));
    cholmod_l_free_dense(&x, &common);
    cholmod_l_finish(&common);
    return failed;
}
