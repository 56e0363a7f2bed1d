#include "kokkos.h"

void life(int width, int height, View<const uint8_t**> cells, View<uint8_t**> next) {
  parallel_for(Range2({1, 1}, {height - 1, width - 1}), KOKKOS_LAMBDA(int y, int x) {
    const int above = cells(y - 1, x - 1) + cells(y - 1, x) + cells(y - 1, x + 1);
    const int below = cells(y + 1, x - 1) + cells(y + 1, x) + cells(y + 1, x + 1);
    const int neighbours = above + cells(y, x - 1) + cells(y, x + 1) + below;
    next(y, x) = neighbours == 3 || (neighbours == 2 && cells(y, x) == 1);
  });
}

void threshold(int n, uint8_t level, View<const uint8_t*> image, View<uint8_t*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { out(i) = image(i) > level ? 255 : 0; });
}

void rgb_to_grey(int n, View<const uint8_t*> rgb, View<uint8_t*> grey) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    grey(i) = (77 * rgb(3 * i) + 150 * rgb(3 * i + 1) + 29 * rgb(3 * i + 2)) >> 8;
  });
}

void rgba_blend(int n, View<const uint8_t*> front, View<const uint8_t*> back, View<uint8_t*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) {
    const unsigned alpha = front(4 * i + 3);
    for (int c = 0; c < 3; c++)
      out(4 * i + c) = (front(4 * i + c) * alpha + back(4 * i + c) * (255 - alpha) + 127) / 255;
    out(4 * i + 3) = 255;
  });
}

void sobel(int width, int height, View<const uint8_t**> image, View<uint8_t**> edges) {
  parallel_for(Range2({0, 0}, {height, width}), KOKKOS_LAMBDA(int y, int x) {
    const int up = std::max(y - 1, 0), down = std::min(y + 1, height - 1);
    const int left = std::max(x - 1, 0), right = std::min(x + 1, width - 1);
    const int gx = image(up, right) - image(up, left) + 2 * (image(y, right) - image(y, left)) +
                   image(down, right) - image(down, left);
    const int gy = image(down, left) - image(up, left) + 2 * (image(down, x) - image(up, x)) +
                   image(down, right) - image(up, right);
    edges(y, x) = std::min(255, std::abs(gx) + std::abs(gy));
  });
}

void convolution(int width, int height, int radius, View<const float**> weights,
                 View<const float**> image, View<float**> out) {
  const Range2 interior({radius, radius}, {height - radius, width - radius});
  parallel_for(interior, KOKKOS_LAMBDA(int y, int x) {
    float sum = 0;
    for (int dy = -radius; dy <= radius; dy++)
      for (int dx = -radius; dx <= radius; dx++)
        sum += weights(dy + radius, dx + radius) * image(y + dy, x + dx);
    out(y, x) = sum;
  });
}

void vignette(int width, int height, View<const float*> image, View<float*> out) {
  parallel_for(width * height, KOKKOS_LAMBDA(int i) {
    const float dx = float(i % width) / width - 0.5f, dy = float(i / width) / height - 0.5f;
    out(i) = image(i) * (1 - 1.5f * (dx * dx + dy * dy));
  });
}

void look_up_table(int n, View<const uint8_t*> table, View<const uint8_t*> image,
                   View<uint8_t*> out) {
  parallel_for(n, KOKKOS_LAMBDA(int i) { out(i) = table(image(i)); });
}

void bilinear_resize(int width, int height, int columns, int rows, View<const float**> image,
                     View<float**> out) {
  const float across = float(columns - 1) / (width - 1), down = float(rows - 1) / (height - 1);
  parallel_for(Range2({0, 0}, {height, width}), KOKKOS_LAMBDA(int y, int x) {
    const float u = x * across, v = y * down;
    const int left = std::min(int(u), columns - 2), top = std::min(int(v), rows - 2);
    const float s = u - left, t = v - top;
    const float upper = (1 - s) * image(top, left) + s * image(top, left + 1);
    const float lower = (1 - s) * image(top + 1, left) + s * image(top + 1, left + 1);
    out(y, x) = (1 - t) * upper + t * lower;
  });
}
