// Solves the instance on standard input, and prints its solution file.
#include <iostream>
#include <qap/io.hpp>
#include <qap/solve.hpp>

int main() try {
  const qap::Problem problem = qap::read_problem("-");
  const qap::Result result = qap::solve(problem);
  qap::write_solution(std::cout, problem, result.permutation);
  return result.status == qap::Status::optimal ? 0 : 1;
} catch (const qap::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
