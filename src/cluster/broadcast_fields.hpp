// Copies values from rank 0 to the other ranks. Every rank calls it.
#pragma once

#include "cluster/communicator.hpp"
#include "cluster/wire.hpp"

namespace qap {

// `fields` is called with a Writer on rank 0, and with a Reader elsewhere.
void broadcast_fields(Communicator& communicator, const auto& fields) {
  if (communicator.size() == 1) return;
  Writer writer;
  if (communicator.rank() == 0) fields(writer);
  Bytes bytes = writer.take();
  communicator.broadcast(bytes);
  Reader reader(bytes);
  if (communicator.rank() != 0) fields(reader);
}

}  // namespace qap
