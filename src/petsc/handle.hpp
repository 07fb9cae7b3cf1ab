#pragma once

#include <petscsys.h>

#include <utility>

namespace morphorod::petsc {

/// Move-only owner of a PETSc or SLEPc object, as in `Handle<Vec, VecDestroy>`.
template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { Destroy(&object_); }

  operator Object() const { return object_; }
  /// The address for a creating function to fill; what was held is destroyed first.
  Object* out() {
    Destroy(&object_);
    return &object_;
  }

 private:
  Object object_ = nullptr;
};

}  // namespace morphorod::petsc
