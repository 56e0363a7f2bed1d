#include <stdint.h>
#include <stdlib.h>

static inline int min(int a, int b) { return a < b ? a : b; }
static inline int max(int a, int b) { return a > b ? a : b; }

void life(int width, int height, const uint8_t cells[restrict][width],
          uint8_t next[restrict][width]) {
#pragma omp parallel for
  for (int y = 1; y < height - 1; y++) {
    for (int x = 1; x < width - 1; x++) {
      const uint8_t above = cells[y - 1][x - 1] + cells[y - 1][x] + cells[y - 1][x + 1];
      const uint8_t below = cells[y + 1][x - 1] + cells[y + 1][x] + cells[y + 1][x + 1];
      const uint8_t neighbours = above + cells[y][x - 1] + cells[y][x + 1] + below;
      next[y][x] = (neighbours == 3) | ((neighbours == 2) & (cells[y][x] == 1));
    }
  }
}

void threshold(int n, uint8_t level, const uint8_t *restrict image, uint8_t *restrict out) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) out[i] = image[i] > level ? 255 : 0;
}

void rgb_to_grey(int n, const uint8_t rgb[restrict][3], uint8_t *restrict grey) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) grey[i] = (77 * rgb[i][0] + 150 * rgb[i][1] + 29 * rgb[i][2]) >> 8;
}

void rgba_blend(int n, const uint8_t front[restrict][4], const uint8_t back[restrict][4],
                uint8_t out[restrict][4]) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) {
    const unsigned alpha = front[i][3];
    for (int c = 0; c < 3; c++)
      out[i][c] = (front[i][c] * alpha + back[i][c] * (255 - alpha) + 127) / 255;
    out[i][3] = 255;
  }
}

void sobel(int width, int height, const uint8_t image[restrict][width],
           uint8_t edges[restrict][width]) {
#pragma omp parallel for
  for (int y = 0; y < height; y++) {
    const uint8_t *up = image[max(y - 1, 0)], *row = image[y];
    const uint8_t *down = image[min(y + 1, height - 1)];
    for (int x = 0; x < width; x++) {
      const int left = max(x - 1, 0), right = min(x + 1, width - 1);
      const int gx = up[right] - up[left] + 2 * (row[right] - row[left]) + down[right] - down[left];
      const int gy = down[left] - up[left] + 2 * (down[x] - up[x]) + down[right] - up[right];
      edges[y][x] = min(255, abs(gx) + abs(gy));
    }
  }
}

void convolution(int width, int height, int radius, const float weights[restrict][2 * radius + 1],
                 const float image[restrict][width], float out[restrict][width]) {
#pragma omp parallel for
  for (int y = radius; y < height - radius; y++) {
    for (int x = radius; x < width - radius; x++) {
      float sum = 0;
      for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++)
          sum += weights[dy + radius][dx + radius] * image[y + dy][x + dx];
      out[y][x] = sum;
    }
  }
}

void vignette(int width, int height, const float image[restrict][width],
              float out[restrict][width]) {
#pragma omp parallel for
  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++) {
      const float dx = (float)x / width - 0.5f, dy = (float)y / height - 0.5f;
      out[y][x] = image[y][x] * (1 - 1.5f * (dx * dx + dy * dy));
    }
  }
}

void look_up_table(int n, const uint8_t *restrict table, const uint8_t *restrict image,
                   uint8_t *restrict out) {
#pragma omp parallel for
  for (int i = 0; i < n; i++) out[i] = table[image[i]];
}

void bilinear_resize(int width, int height, int columns, int rows,
                     const float image[restrict][columns], float out[restrict][width]) {
  const float across = (float)(columns - 1) / (width - 1), down = (float)(rows - 1) / (height - 1);
#pragma omp parallel for
  for (int y = 0; y < height; y++) {
    const int top = min(y * down, rows - 2);
    const float t = y * down - top;
    for (int x = 0; x < width; x++) {
      const int left = min(x * across, columns - 2);
      const float s = x * across - left;
      const float upper = (1 - s) * image[top][left] + s * image[top][left + 1];
      const float lower = (1 - s) * image[top + 1][left] + s * image[top + 1][left + 1];
      out[y][x] = (1 - t) * upper + t * lower;
    }
  }
}
