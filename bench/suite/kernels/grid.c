void stencil(int n, const double u[restrict][n], double out[restrict][n]) {
#pragma omp parallel for
  for (int i = 1; i < n - 1; i++)
    for (int j = 1; j < n - 1; j++)
      out[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
}

void periodic_stencil(int n, double rate, const double u[restrict][n], double out[restrict][n]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const int up = (i + n - 1) % n, down = (i + 1) % n;
    for (int j = 0; j < n; j++) {
      const int left = j > 0 ? j - 1 : n - 1, right = j < n - 1 ? j + 1 : 0;
      const double vertical = u[up][j] + u[down][j], horizontal = u[i][left] + u[i][right];
      out[i][j] = u[i][j] + rate * (vertical + horizontal - 4 * u[i][j]);
    }
  }
}

void transpose(int n, const double u[restrict][n], double out[restrict][n]) {
  enum { TILE = 32 };
#pragma omp parallel for collapse(2)
  for (int top = 0; top < n; top += TILE) {
    for (int left = 0; left < n; left += TILE) {
      const int bottom = top + TILE < n ? top + TILE : n, right = left + TILE < n ? left + TILE : n;
      for (int i = top; i < bottom; i++)
        for (int j = left; j < right; j++) out[i][j] = u[j][i];
    }
  }
}
