#include "petsc/options.hpp"

#include <petscviewer.h>

#include <string>

#include "petsc/error.hpp"

namespace morphorod::petsc {
namespace {

#if PETSC_VERSION_GE(3, 22, 0)
constexpr auto push_viewers_off = PetscOptionsPushCreateViewerOff;
constexpr auto pop_viewers_off = PetscOptionsPopCreateViewerOff;
#else
constexpr auto push_viewers_off = PetscOptionsPushGetViewerOff;
constexpr auto pop_viewers_off = PetscOptionsPopGetViewerOff;
#endif

std::string all_options() {
  char* words = nullptr;
  check(PetscOptionsGetAll(nullptr, &words));
  std::string all = words != nullptr ? words : "";
  check(PetscFree(words));
  return all;
}

}  // namespace

bool has_option_with(std::string_view text) {
  return all_options().find(text) != std::string::npos;
}

bool QuietViewers::is_possible() {
  const std::string all = all_options();
  for (const char* solver : {"ts_", "snes_", "ksp_", "pc_", "eps_", "mat_", "vec_", "dm_"}) {
    if (all.find(solver) != std::string::npos) return false;
  }
  return true;
}

QuietViewers::QuietViewers(bool quiet) : quiet_(quiet) {
  if (quiet_) check(push_viewers_off(PETSC_TRUE));
}

QuietViewers::~QuietViewers() {
  if (quiet_) static_cast<void>(pop_viewers_off());
}

}  // namespace morphorod::petsc
