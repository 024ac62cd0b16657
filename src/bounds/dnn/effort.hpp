// A guess at the work below each child of a node that dnn leaves open.
#pragma once

#include "model/instance.hpp"

namespace qap::dnn {

Matrix child_efforts(const CostModel& model, const Matrix& relaxed);

}  // namespace qap::dnn
