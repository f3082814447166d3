#ifndef DENSE_HPP
#define DENSE_HPP

#include <cmath>
#include <complex>
#include <vector>

/// Plain dense algebra, which shares no code with what it checks.
namespace Test {

using Complex = std::complex<double>;

class Dense {
 public:
  Dense(int rows, int columns) : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns) {}

  template <class Entry>
  static Dense from(int rows, int columns, const Entry& entry) {
    Dense result(rows, columns);
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) result(i, j) = entry(i, j);
    }
    return result;
  }

  static Dense identity(int n) {
    return from(n, n, [](int i, int j) { return i == j ? 1.0 : 0.0; });
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Complex* data() { return values_.data(); }
  Complex& operator()(int i, int j) { return values_[static_cast<std::size_t>(i) * columns_ + j]; }
  Complex operator()(int i, int j) const { return values_[static_cast<std::size_t>(i) * columns_ + j]; }

  Dense transpose() const {
    return from(columns_, rows_, [&](int i, int j) { return (*this)(j, i); });
  }
  Dense adjoint() const {
    return from(columns_, rows_, [&](int i, int j) { return std::conj((*this)(j, i)); });
  }
  Dense column(int j) const {
    return from(rows_, 1, [&](int i, int) { return (*this)(i, j); });
  }
  Dense diagonal() const {
    return from(rows_, rows_, [&](int i, int j) { return i == j ? (*this)(i, i) : 0.0; });
  }

  double norm() const {
    double result = 0;
    for (const Complex value : values_) result = std::hypot(result, std::abs(value));
    return result;
  }

 private:
  int rows_, columns_;
  std::vector<Complex> values_;
};

inline Dense operator*(Complex factor, const Dense& a) {
  return Dense::from(a.rows(), a.columns(), [&](int i, int j) { return factor * a(i, j); });
}

inline Dense operator+(const Dense& a, const Dense& b) {
  return Dense::from(a.rows(), a.columns(), [&](int i, int j) { return a(i, j) + b(i, j); });
}

inline Dense operator-(const Dense& a, const Dense& b) { return a + -1.0 * b; }

inline Dense operator*(const Dense& a, const Dense& b) {
  return Dense::from(a.rows(), b.columns(), [&](int i, int j) {
    Complex sum = 0;
    for (int k = 0; k < a.columns(); ++k) sum += a(i, k) * b(k, j);
    return sum;
  });
}

inline Dense hermitianPart(const Dense& a) { return 0.5 * (a + a.adjoint()); }
inline Dense skewPart(const Dense& a) { return 0.5 * (a - a.adjoint()); }

/// NaN if either holds NaN.
inline double relativeDistance(const Dense& found, const Dense& expected) {
  const double size = expected.norm();
  return (found - expected).norm() / (size > 0 ? size : 1);
}

/// a^-1 b, by Gauss-Jordan elimination with partial pivoting.
inline Dense solve(Dense a, Dense b) {
  for (int k = 0; k < a.rows(); ++k) {
    int pivot = k;
    for (int i = k; i < a.rows(); ++i) pivot = std::abs(a(i, k)) > std::abs(a(pivot, k)) ? i : pivot;
    for (Dense* side : {&a, &b}) {
      for (int j = 0; j < side->columns(); ++j) std::swap((*side)(k, j), (*side)(pivot, j));
    }
    for (int i = 0; i < a.rows(); ++i) {
      const Complex factor = i == k ? 0.0 : a(i, k) / a(k, k);
      for (Dense* side : {&a, &b}) {
        for (int j = 0; j < side->columns(); ++j) (*side)(i, j) -= factor * (*side)(k, j);
      }
    }
  }
  return Dense::from(b.rows(), b.columns(), [&](int i, int j) { return b(i, j) / a(i, i); });
}

/// One exact sweep from zero with the shift gamma * V.
inline Dense exactSweep(const Dense& a, const Dense& v, double gamma) {
  return 2 * gamma * solve(gamma * v + skewPart(a), v * solve(gamma * v + hermitianPart(a), Dense::identity(a.rows())));
}

inline bool isOnBoundary(int i, int m) { return i / m % (m - 1) == 0 || i % m % (m - 1) == 0; }

/// A matrix on an m x m grid, with the rows of the identity at the outermost points.
inline Dense withDirichletRows(const Dense& a, int m, bool keepsColumns) {
  return Dense::from(m * m, m * m, [&](int i, int j) {
    return isOnBoundary(i, m) || (isOnBoundary(j, m) && !keepsColumns) ? Complex(i == j ? 1 : 0) : a(i, j);
  });
}

}  // namespace Test

#endif
