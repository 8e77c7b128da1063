include("${CMAKE_CURRENT_LIST_DIR}/rklt-eigen.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/rklt-targets.cmake")
