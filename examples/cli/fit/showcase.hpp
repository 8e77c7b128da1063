// The last part of the demo, where the KLT beats the DCT.
#pragma once

#include <rklt/image.hpp>
#include <string>

namespace cli {

/// Prints what the bank from the model alone saves on a picture of 8 bits.
void show_savings(const std::string& name, const rklt::Plane& gray);

}  // namespace cli
