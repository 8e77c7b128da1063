# Provides Eigen3::Eigen if it can, for the build and for the installed package.
#
# No request with a version accepts both Eigen 3.4 and Eigen 5, so the version is checked afterwards.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 QUIET NO_MODULE)
  if(Eigen3_FOUND AND Eigen3_VERSION VERSION_LESS 3.4)
    set(rklt_eigen_is_too_old TRUE)
    message(WARNING "rklt::rklt needs Eigen 3.4 or later, but found ${Eigen3_VERSION}; "
                    "only rklt::core will compile")
  endif()
endif()
