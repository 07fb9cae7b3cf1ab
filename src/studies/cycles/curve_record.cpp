#include "studies/cycles/curve_record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/cycles/cycle_record.hpp"
#include "studies/cycles/first_checkpoints.hpp"
#include "studies/cycles/trace_record.hpp"

namespace morphorod::studies {
namespace {

using curves::CurveHalf;

std::string half_name(std::size_t curve, int half) {
  return fmt::format("curve{}.half{}", curve, half);
}

io::Record half_record(const Subject& subject, const CurveHalf& half, BifurcationType type) {
  io::Record record = trace_record(subject, half.trace, false);
  record.attributes =
      record.attributes + io::Row{{"type", name_of(type)},
                                  {"points", static_cast<std::int64_t>(half.points.size())},
                                  {"codimension_two", static_cast<std::int64_t>(half.codimension_two.size())},
                                  {"closed", half.closed}};
  return record;
}

CurveHalf half_in(const Subject& subject, const io::Record& record) {
  const io::Row& row = record.attributes;
  return {trace_in(subject, record, {}), std::vector<Bifurcation>(io::integer(row, "points")),
          std::vector<CodimensionTwoPoint>(io::integer(row, "codimension_two")), io::flag(row, "closed")};
}

io::Row codimension_two_row(const Subject& subject, const CodimensionTwoPoint& point) {
  return io::Row{{"type", name_of(point.type)},
                 {"other", point.other ? name_of(*point.other) : std::string()}} +
         parameter_row(subject, point.parameters) + io::Row{{"period", point.period}, {"error", point.error}};
}

CodimensionTwoPoint codimension_two_in(const Subject& subject, const io::Row& row) {
  const std::string& other = io::text(row, "other");
  return {codimension_two_type_named(io::text(row, "type")), parameters_in(subject, row),
          io::number(row, "period"), io::number(row, "error"),
          other.empty() ? std::nullopt : std::optional(type_named(other))};
}

}  // namespace

io::Record curve_record(const Subject& subject, const CurveWork& work, bool with_checkpoint) {
  io::Record result;
  for (std::size_t index = 0; index < work.curves.size(); ++index) {
    const auto& [type, halves] = work.curves[index];
    const Curve curve = work.curves[index].curve();
    const io::Row label{
        {"curve_id", static_cast<std::int64_t>(index)},
        {"branch", subject.label(dynamics::solution_of(cycle_at(curve.points.front()).orbit))}};
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
      result.tables["curves"].push_back(label + store_bifurcation(subject, curve.points[i],
                                                                  fmt::format("curve{}.{}", index, i), false,
                                                                  result));
    }
    for (const CodimensionTwoPoint& point : curve.codimension_two)
      result.tables["codimension_two"].push_back(label + codimension_two_row(subject, point));
    result.tables["curve_ends"].push_back(
        label + io::Row{{"type", name_of(type)}, {"start", curve.start_reason}, {"end", curve.end_reason}});
    for (int half = 0; half < 2 && with_checkpoint; ++half) {
      result.groups["checkpoint"].groups[half_name(index, half)] = half_record(subject, halves[half], type);
    }
  }
  if (with_checkpoint)
    result.groups["checkpoint"].attributes = {{"layout", checkpoint_layout},
                                              {"starts_used", static_cast<std::int64_t>(work.starts_used)}};
  return result;
}

CurveWork curve_work_in(const Subject& subject, const io::Record& record,
                        const curves::CurveFollower& follower) {
  const io::Record& checkpoint = record.groups.at("checkpoint");
  CurveWork work{{}, static_cast<std::size_t>(io::integer(checkpoint.attributes, "starts_used"))};
  std::size_t row = 0, special_row = 0;
  for (std::size_t index = 0; checkpoint.groups.contains(half_name(index, 0)); ++index) {
    auto& [type, halves] = work.curves.emplace_back();
    for (int half = 0; half < 2; ++half) {
      const io::Record& stored = checkpoint.groups.at(half_name(index, half));
      type = type_named(io::text(stored.attributes, "type"));
      halves[half] = has_first_layout(checkpoint) ? first_layout_half(subject, stored, follower)
                                                  : half_in(subject, stored);
      for (Bifurcation& point : halves[half].points)
        point = bifurcation_in(subject, record.tables.at("curves").at(row++), record);
      for (CodimensionTwoPoint& point : halves[half].codimension_two)
        point = codimension_two_in(subject, record.tables.at("codimension_two").at(special_row++));
    }
    std::ranges::reverse(halves[0].points);
    std::ranges::reverse(halves[0].codimension_two);
    if (has_first_layout(checkpoint))
      halves[0].trace.home = dynamics::solution_of(halves[0].points.front().cycle->orbit);
  }
  return work;
}

io::Record piece_record(const Subject& subject, const curves::CurvePiece& piece) {
  io::Record record{.attributes = {{"end", piece.met.end}}, .tables = {{"point", {}}, {"met", {}}}};
  if (piece.point)
    record.tables["point"] = {store_bifurcation(subject, *piece.point, "point", false, record)};
  for (const CodimensionTwoPoint& point : piece.met.points)
    record.tables["met"].push_back(codimension_two_row(subject, point));
  return record;
}

curves::CurvePiece piece_in(const Subject& subject, const io::Record& record) {
  curves::CurvePiece piece{{.end = io::text(record.attributes, "end")}};
  for (const io::Row& row : record.tables.at("point")) piece.point = bifurcation_in(subject, row, record);
  for (const io::Row& row : record.tables.at("met"))
    piece.met.points.push_back(codimension_two_in(subject, row));
  return piece;
}

}  // namespace morphorod::studies
