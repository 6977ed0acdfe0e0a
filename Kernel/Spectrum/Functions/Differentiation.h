#pragma once

#include <functional>

#include "Kernel/Base/Types.h"

namespace resona::spectral {

/// The derivative of an analytic function, to about ten digits, from differences on a side of z where it is smooth: so
/// it holds beside a branch cut too. `scale` is a length on which the function is expected to vary.
Complex differentiate(const std::function<Complex(Complex)>& function, Complex z, double scale);

}  // namespace resona::spectral
