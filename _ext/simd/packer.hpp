// Renumbers bitsets to the members of one set, so that the faces below need fewer words.
//
//   plan(members, source_words)          chooses the set, which must outlive its use and have a
//                                        member; `words` is then the length of a packed bitset
//   pack(from, count, to, stride)        packs `count` consecutive bitsets; word w of the j-th
//                                        goes to to[(j * words + w) * stride]
//   pack_rows(count, rows, length, to)   packs the interleaved rows of the first `count` members,
//                                        whose bitsets have `length` words each
#pragma once

#if defined(__AVX512VBMI2__)
#include "simd/packer_by_permuting.hpp"
#else
#include "simd/packer_by_extracting.hpp"
#endif
