// A transform for residuals that needs no multiplier.
#pragma once

#include <rklt/design.hpp>

namespace cli {

/// The best network of 36 additions that `search_lifting` finds for eight samples of a Markov
/// signal of ρ = 0.95, after prediction from the sample before them. A test repeats that search.
inline rklt::LiftingNetwork residual_network() {
  return {{{5, 3, 0.03125}, {4, 5, -0.5},  {7, 5, 1},       {5, 7, -0.5},    {6, 7, -0.5},
           {4, 3, -0.5},    {1, 0, 0.125}, {3, 1, 1},       {3, 4, 0.25},    {2, 3, -0.5},
           {0, 1, -0.5},    {7, 6, 0.5},   {7, 6, 0.125},   {3, 7, -0.125},  {1, 3, -0.5},
           {3, 2, 0.5},     {3, 7, -0.5},  {6, 3, 0.03125}, {5, 6, -0.0625}, {3, 5, 0.5},
           {3, 0, 0.25},    {7, 3, 0.5},   {5, 3, -0.125},  {7, 4, 0.25},    {5, 4, 0.25},
           {4, 5, -0.25},   {1, 0, 0.25},  {0, 1, -0.25},   {7, 1, -0.25},   {1, 7, 0.015625},
           {1, 5, -1},      {5, 1, 0.5},   {0, 2, 0.5},     {2, 0, -0.5},    {6, 4, -1},
           {4, 6, 0.5}},
          {7, 3, 1, 5, 2, 6, 0, 4}};
}

}  // namespace cli
