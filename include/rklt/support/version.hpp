/// \file
/// The version of rklt. CMake reads it from here.
#pragma once

#define RKLT_VERSION_MAJOR 0  ///< First part of the version.
#define RKLT_VERSION_MINOR 4  ///< Second part of the version.
#define RKLT_VERSION_PATCH 0  ///< Third part of the version.
