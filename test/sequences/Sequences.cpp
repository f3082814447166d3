// Drives one solver "HSS" and one preconditioner "HSS Auto" through sequences of legal operations, and checks each
// result against a copy of the matrix that every rank keeps outside Tpetra.
//
//   [mpirun -n P] sequence_tests [-c] [-v] FIRST LAST   the random sequences of the seeds FIRST to LAST
//   [mpirun -n P] sequence_tests [-c] [-v] 'STEP; ...'  one given sequence
//   sequence_tests [-c] -p SEED                         prints that seed's sequence, to be cut down by hand
//
// -c is complex arithmetic, and -v prints every step. The last line has the counts. The status is 1 after a line
// "FAULT", and 3 after a crash or a step of over 60 s. A line "note" is something odd that breaks no promise.
//
// A step is a verb and KEY=VALUE words, with _ for a blank. Keys keep their values, except those of solve. Defaults
// first:
//   system  family=grid2|grid3|nine|rolled|pairs|flow|wave  m=110  comm=world|self|halves|most|reversed
//           map=even|cyclic|chunks|first-empty|last-only|shuffled|gaps|other-rows|other-domain; and the keys of values
//   values  pe=0 angle=0 mass=0 damp=0 scale=1 rows=0 (decades of row factors) how=refill|in-place|new-matrix|new-graph
//           defect=none|penalty|one-entry|free|row|zero|nan|inf    drift=D (moves A and x on a little; not kept)
//   set     method=Auto limit=-1 reuse=0 tol=1e-8 its=1000 block=0 restart=0 precision=Mixed acceleration=Auto labels=0
//           near=0 (1 gives a "Preconditioning Matrix")
//   near    refills that matrix
//   solve   rhs=smooth|random|zero|tiny|huge|nan|mixed|outside  columns=1  mode=N|T|H  guess=zero|last|random|nan
//           via=call|problem|set-up|operator|view|back-view (of every second column)  fresh=0 (1 also runs a new
//           solver) room=0 (the kB of address space that the last rank may add, as under ulimit -v)
//   prec    computes "HSS Auto" with method and limit, and tests it
//   renew   destroys both objects          memory   prints resident memory and live communicators
//   repeat N; ...; end
#include <execinfo.h>
#include <mpi.h>
#include <unistd.h>

#include <Schisma_Register.hpp>
#include <csignal>

#include "Draw.hpp"
#include "PreconditionerChecks.hpp"
#include "SolverChecks.hpp"

namespace {

using namespace Sequences;

/// Open MPI numbers communicators from the lowest free place, so 64 new ones show how many there are.
void showMemory(const Script& s) {
  MPI_Comm probes[64];
  int highest = 0;
  for (MPI_Comm& probe : probes) MPI_Comm_dup(MPI_COMM_SELF, &probe), highest = std::max(highest, MPI_Comm_c2f(probe));
  for (MPI_Comm& probe : probes) MPI_Comm_free(&probe);
  long sizes[3] = {0, 0, highest - 63};
  std::ifstream("/proc/self/statm") >> sizes[0] >> sizes[1];
  MPI_Allreduce(MPI_IN_PLACE, sizes, 3, MPI_LONG, MPI_MAX, s.raw());
  s.say("", words("after ", counts["solves"], " solves: resident ", sizes[1] * 4, " kB, mapped ", sizes[0] * 4,
                  " kB, communicators ", sizes[2]));
}

template <class Scalar>
void run(const Steps& steps, const string& name) {
  System<Scalar> s;
  SolverChecks<Scalar> solves{s};
  PreconditionerChecks<Scalar> computes{s};
  for (size_t at = 0, loop = 0, left = 0; at < steps.size(); ++at) {
    std::istringstream in(steps[at]);
    string verb;
    if (!(in >> verb)) continue;
    if (verb == "repeat") loop = at, in >> left;
    Keys given;
    for (string word; in >> word;) {
      std::replace(word.begin(), word.end(), '_', ' ');
      given[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
    }
    place = words(name, " step ", at, " [", steps[at], "]");
    if (isVerbose && verb != "solve" && verb != "prec") s.say("", "");
    alarm(60);
    ++counts["steps"];
    for (const char* key : {"drift", "rhs", "columns", "mode", "guess", "via", "fresh", "room"})
      s.keys[key] = s.defaults.at(key);
    for (const auto& [key, value] : given) s.keys.at(key) = value;
    if (verb == "system" || verb == "set" || (verb == "values" && s.is("drift", "0"))) solves.isHopeless = false;
    if (verb == "system") s.makeSystem();
    if (verb == "system" && !(s.is("near", "0") && s.is("labels", "0"))) solves.setParameters();
    if (verb == "values")
      s.changeValues();
    else if (verb == "set")
      solves.setParameters();
    else if (verb == "near")
      s.near.is_null() ? void() : s.fill(*s.near, s.valuesNow(true), false);
    else if (verb == "solve")
      solves.solve();
    else if (verb == "prec")
      computes.testPreconditioner();
    else if (verb == "renew")
      solves.solver = Teuchos::null, computes.preconditioner = Teuchos::null;
    else if (verb == "memory")
      showMemory(s);
    else if (verb == "end")
      at = --left > 0 ? loop : at;
    else if (verb != "repeat" && verb != "system")
      throw std::invalid_argument("unknown step " + verb);
  }
}

/// Allocates nothing, since the heap may be what broke.
void die(int signal) {
  for (const char* text : {"FAULT ", place.c_str(), signal == SIGALRM ? " hangs\n" : " crashes\n"})
    std::ignore = write(1, text, std::strlen(text));
  void* frames[40];
  backtrace_symbols_fd(frames, backtrace(frames, 40), 2);
  _exit(3);
}

}  // namespace

int main(int argc, char** argv) {
  Steps rest;
  bool isComplex = false, prints = false;
  for (const string& word : Steps(argv + 1, argv + argc))
    word == "-c"   ? void(isComplex = true)
    : word == "-v" ? void(isVerbose = true)
    : word == "-p" ? void(prints = true)
                   : rest.push_back(word);
  if (rest.empty() || rest.size() > 2) return std::puts("usage: see the top of Sequences.cpp"), 2;
  if (prints) {
    for (const string& step : draw(std::stoi(rest[0]), isComplex)) std::printf("%s;\n", step.c_str());
    return 0;
  }
  Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();
  void* frame = nullptr;
  backtrace(&frame, 1);  // loads the unwinder
  for (const int signal : {SIGALRM, SIGSEGV, SIGBUS, SIGFPE, SIGABRT}) std::signal(signal, die);
  const auto runOne = [&](const Steps& steps, const string& name) {
#ifdef SCHISMA_WITH_COMPLEX
    isComplex ? run<std::complex<double>>(steps, name) : run<double>(steps, name);
#else
    isComplex ? throw std::invalid_argument("this build has no complex arithmetic") : run<double>(steps, name);
#endif
    ++counts["sequences"];
  };
  if (rest.size() == 2) {
    for (int seed = std::stoi(rest[0]); seed <= std::stoi(rest[1]); ++seed)
      runOne(draw(seed, isComplex), words("seed ", seed));
  } else {
    Steps steps;
    std::istringstream in(rest[0]);
    for (string step; std::getline(in >> std::ws, step, ';');) steps.push_back(step);
    runOne(steps, "given");
  }
  for (const char* name : {"faults", "notes"})
    MPI_Allreduce(MPI_IN_PLACE, &counts[name], 1, MPI_LONG, MPI_SUM, MPI_COMM_WORLD);
  string line = words("ranks ", Tpetra::getDefaultComm()->getSize());
  for (const auto& [name, count] : counts) line += words(", ", name, ' ', count);
  if (Tpetra::getDefaultComm()->getRank() == 0) std::puts(line.c_str());
  return counts["faults"] > 0;
}
