/* Prints the logarithm of the number of spanning trees of an edge list, by CHOLMOD with its default
   settings. The arguments are the file, its vertices and its edges; vertices are numbered from 0. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <suitesparse/cholmod.h>

static void add(cholmod_triplet *laplacian, int a, int b, double value) {
    if ((size_t)a < laplacian->nrow && (size_t)b < laplacian->nrow) {
        size_t at = laplacian->nnz++;
        ((int *)laplacian->i)[at] = a < b ? a : b;
        ((int *)laplacian->j)[at] = a < b ? b : a;
        ((double *)laplacian->x)[at] = value;
    }
}

int main(int count, char **arguments) {
    FILE *file = count == 4 ? fopen(arguments[1], "r") : NULL;
    if (!file) return 2;
    size_t order = atol(arguments[2]) - 1, edges = atol(arguments[3]);
    cholmod_common common;
    cholmod_start(&common);
    common.supernodal = CHOLMOD_SUPERNODAL;
    cholmod_triplet *entries = cholmod_allocate_triplet(order, order, 3 * edges, 1, CHOLMOD_REAL, &common);
    char line[64], *rest;
    while (fgets(line, sizeof line, file)) {
        int a = strtol(line, &rest, 10), b = strtol(rest, NULL, 10);
        add(entries, a, a, 1);
        add(entries, b, b, 1);
        add(entries, a, b, -1);
    }
    cholmod_sparse *laplacian = cholmod_triplet_to_sparse(entries, 0, &common);
    cholmod_free_triplet(&entries, &common);
    cholmod_factor *factor = cholmod_analyze(laplacian, &common);
    if (!factor || !cholmod_factorize(laplacian, factor, &common)) return 3;
    int *first = factor->super, *rows = factor->pi, *start = factor->px;
    long double ln = 0;
    for (size_t s = 0; s < factor->nsuper; s++)
        for (int k = 0; k < first[s + 1] - first[s]; k++)
            ln += 2 * log(((double *)factor->x)[start[s] + (size_t)k * (rows[s + 1] - rows[s] + 1)]);
    printf("%.9Lf\n", ln);
    return 0;
}
