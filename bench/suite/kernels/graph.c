void pagerank(int n, double damping, const int *restrict starts, const int *restrict columns,
              const int *restrict degrees, const double *restrict ranks, double *restrict shares,
              double *restrict next) {
#pragma omp parallel for
  for (int v = 0; v < n; v++) shares[v] = ranks[v] / degrees[v];
#pragma omp parallel for
  for (int v = 0; v < n; v++) {
    double sum = 0;
    for (int e = starts[v]; e < starts[v + 1]; e++) sum += shares[columns[e]];
    next[v] = (1 - damping) / n + damping * sum;
  }
}

void label_propagation(int n, const int *restrict starts, const int *restrict columns,
                       const int *restrict labels, int *restrict next, int *restrict changed) {
  int count = 0;
#pragma omp parallel for reduction(+ : count)
  for (int v = 0; v < n; v++) {
    int least = labels[v];
    for (int e = starts[v]; e < starts[v + 1]; e++) {
      const int label = labels[columns[e]];
      least = label < least ? label : least;
    }
    next[v] = least;
    count += least < labels[v];
  }
  *changed = count;
}
