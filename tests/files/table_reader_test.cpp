#include "files/tables/table_reader.hpp"

#include <random>
#include <vector>

#include "files/reading.hpp"

namespace qap::test {
namespace {

using Labels = std::vector<std::string>;
using Cases = std::initializer_list<std::pair<std::string, std::string>>;

const std::string kFlow = ",Saw,Mill,Paint\nSaw,0,6,1\nMill,2,0,8\nPaint,7,0,0\n";
const std::string kDistance = ",N,E,S\nN,0,5,4\nE,5,0,2\nS,4,2,0\n";
const Matrix kFlows = matrix(3, {0, 6, 1, 2, 0, 8, 7, 0, 0});
const Matrix kDistances = matrix(3, {0, 5, 4, 5, 0, 2, 4, 2, 0});

Problem parse(const std::string& flow, const std::string& distance = kDistance,
              const std::string& linear = {}, const ReadOptions& options = {}) {
  std::optional<files::Text> linear_text;
  if (!linear.empty()) linear_text = files::decode_text("c.csv", linear);
  return files::parse_tables(files::decode_text("f.csv", flow),
                             files::decode_text("d.csv", distance), linear_text, options);
}

TEST(Tables, ReadUntidyLabelledSheetsLikeCleanOnes) {
  const Problem clean = parse(kFlow);
  EXPECT_EQ(clean.flow, kFlows);
  EXPECT_EQ(clean.facility_labels, (Labels{"Saw", "Mill", "Paint"}));
  EXPECT_EQ(clean.location_labels, (Labels{"N", "E", "S"}));
  const std::vector<std::string> cases = {
      "\tSaw\tMill\tPaint\nSaw\t\t6\t1\nMill\t2\t\t8\nPaint\t7\t\t\n",
      "sep=;\nfrom/to;Saw;Mill;Paint;\nSaw;-;6;1;\nMill;2;-;8;\nPaint;7;0;-;\n",
      "Loads, weekly, all shifts, draft, v2\nYear,2024\n,,,\n" + kFlow + ",,,\nSource,stores\n",
      "# exported\n" + kFlow + "# end\n",
      ",,,,\n,,Saw,Mill,Paint\n,Saw,0,6,1\n,,,,\n,Mill,2,0,8\n,Paint,7,0,0\n",
      ",Paint,saw,Mill\nSaw,1,0,6\nMill,8,2,0\nPaint,0,7,0\n",
      "\"\", \"Saw\", \"Mill\" ,Paint\nSaw , \"0\",6,1\nMill,2,0,8\nPaint,7,0,0",
      "Paint,Mill,Saw,\n1,6,0,Saw\n8,0,2,Mill\n0,0,7,Paint\n",
      ",Saw,Mill,Paint,Remarks\nSaw,0,6,1,new\nMill,2,0,8\nPaint,7,0,0,moved\n",
      "Saw Mill Paint\nSaw   0 6 1\nMill  2 0 8\nPaint 7 0 0\n",
      "Saw,Mill,Paint\n0,6,1\n2,0,8\n7,0,0\n",
      "Saw,0,6,1\nMill,2,0,8\nPaint,7,0,0\n",
      "Loads\n\nSaw,0,6,1\nMill,2,0,8\nPaint,7,0,0\n",
      ",1,2,3\nSaw,0,6,1\nMill,2,0,8\nPaint,7,0,0\n",
      ",Saw,Mill,Paint\n0,0,6,1\n1,2,0,8\n2,7,0,0\n",
      ",Saw,Mill,Paint\nSaw,,6,1\nMill,2,,8\nPaint,7,0\n",
      ",Saw,Mill,Paint,Total\nSaw,0,6,1,7\nMill,2,0,8,10\nPaint,7,0,0,7\nTotal,9,6,9,24\n",
      ",Saw,Mill,Paint,All\nSaw,0,6,1,7\nMill,2,0,8,10\nPaint,7,0,0,7\nAll,9,6,9,24\n",
      ",Saw,Mill,Paint,Out\nSaw,,6,1,7\nMill,2,,8,10\nPaint,7,,,7\nIn,9,6,9,24\n",
      ",,To,,\n,,Saw,Mill,Paint\nFrom,Saw,0,6,1\n,Mill,2,0,8\n,Paint,7,0,0\n",
      "No,Shop,10,20,30\n10,Saw,0,6,1\n20,Mill,2,0,8\n30,Paint,7,0,0\n",
      ",,1,2,3\n1,Saw,0,6,1\n2,Mill,2,0,8\n3,Paint,7,0,0\n",
      "Shop,No,Saw,Mill,Paint\nSaw,1,0,6,1\nMill,2,2,0,8\nPaint,3,7,0,0\n",
      "Saw Mill Paint\n\"1\" 0 6 1\n\"2\" 2 0 8\n\"3\" 7 0 0\n",
      ",Saw,Mill,Paint,Out\nSaw,0,6,1,7\nMill,2,0,8,10\nPaint,7,0,0,7\n",
      ",Saw,Mill,Paint\nSaw,NA,6,1\nMill,2,NA,8\nPaint,7,0,NA\n",
      ",Saw,Mill,Paint\nSaw, $-   , $6.00 , $1.00 \nMill,2, -   € ,8\nPaint,7,$-,$-\n",
  };
  for (const std::string& text : cases) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(parse(text), clean));
  }
}

TEST(Tables, ReadSheetsWithoutWordsForLabels) {
  for (const char* text : {
           "0,6,1\n2,0,8\n7,0,0\n",
           ",6,1\n2,,8\n7,,\n",
           "0 6 1\n2 0 8\n7 0 0",
           "Loads;;\n;;\n0;6;1\n2;0;8\n7;0;0\n;;\nby stores;;\n",
           ",,,\n,0,6,1\n,2,0,8\n,7,0,0\n",
           "0,1,2\n0,6,1\n2,0,8\n7,0,0\n",
           ",0,1,2\n0,0,6,1\n1,2,0,8\n2,7,0,0\n",
           ",103,101,102\n101,1,0,6\n102,8,2,0\n103,0,7,0\n",
           "3\n\n0\t6\t1\n2\t0\t8\n7\t0\t0\n",
           "# trips 3\n0 6 1\n2 0 8\n7 0 0\n",
           "[[ 0.  6.\n   1.]\n [ 2.  0.\n   8.]\n [ 7.  0.\n   0.]]\n",
           "array([[0, 6, 1], [2, 0, 8], [7, 0, 0]], dtype=int32)",
           "[0 6 1; 2 0 8; 7 0 0];",
           "room,1,2,3\n1,,6,1\n2,2,,8\n3,7,,\n",
           "12,Saw,Mill\nSaw,1,0,6\nMill,8,2,0\n12,0,7,0\n",
           ",11,Mill,12\n11,0,6,1\nMill,2,0,8\n12,7,0,0\n",
           "Sum of trips,Column Labels\nRow Labels,7,8,9\n7,,6,1\n8,2,,8\n9,7,,\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(parse(text).flow, kFlows));
  }
  EXPECT_EQ(parse("5", "7").distance, matrix(1, {7}));
  EXPECT_EQ(parse(",A\nA,5\n").facility_labels, Labels{"A"});
}

TEST(Tables, KeepFacilitiesWithoutFlow) {
  const Matrix first_idle = matrix(3, {0, 0, 0, 0, 0, 4, 0, 3, 0});
  EXPECT_EQ(parse(",,\n,,4\n,3,\n").flow, first_idle);
  EXPECT_EQ(parse("A,B,C\n,,\n,,4\n,3,\n").flow, first_idle);
  EXPECT_EQ(parse(",A,B,C\nA,,,\nB,,,4\nC,,3,\n").flow, first_idle);
  EXPECT_EQ(parse(",A,B,C\nA,,4,\nB,,,\nC,,,\n").flow, matrix(3, {0, 4, 0, 0, 0, 0, 0, 0, 0}));
}

// One sheet for each step of the search for the block, in their order.
TEST(Tables, FollowEachRuleForTheBlock) {
  const Matrix sparse = matrix(3, {0, 0, 4, 0, 0, 0, 0, 0, 0});
  for (const char* text : {
           "# trips 3 x\n# B A C\nA 0 0 4\nB 0 0 0\nC 0 0 0\n",
           "A,x,,4\nB,,x,\nC,,,x\n",
           "Trips,a,day,in,May\n,A,B,C,Note\nA,,,4,\nB,,,,old\nC,,,,\n",
           "Trips\n3\nA,0,0,4\nB,0,0,0\nC,0,0,0\n",
           "b a c\nA 0 0 4\nB 0 0 0\nC 0 0 0\n",
           "A,0,0,4\nB,0,0,0\nC,0,0,0\nCounted,by,the,stores,in,May\n,,Checked\n",
           "Note,B,A,C,Shop\nold,0,0,4,A\nnew,0,0,0,B\nfar,0,0,0,C\n",
           "Code,Shop,9,7,8\n7,A,0,0,4\n9,B,0,0,0\n8,C,0,0,0\n",
           "to,1,2,3\nA,0,0,4\nB,0,0,0\nC,0,0,0\n",
           "A,,,4\nB\nC\nSource: stores\n",
           ",A,Note,B,C\nA,,,,4\nB,,,,\nC,,old,,\n",
           "A,B,C\n,,4\n,,\n,,\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(parse(text).flow, sparse));
    EXPECT_NO_THROW(EXPECT_EQ(parse(text).facility_labels, (Labels{"A", "B", "C"})));
  }
}

// The ways in which a sheet with labels on both sides is untidy, in any combination.
TEST(Tables, ReadAnyMixOfUntidiness) {
  std::mt19937 random(1);
  const auto pick = [&](const Labels& choices) { return choices[random() % choices.size()]; };
  for (int trial = 0; trial < 2000; ++trial) {
    const int n = 3 + trial % 4;
    const std::string stem = pick({"Shop ", "10"});
    const std::string zero = pick({"0", "", "-"});
    const std::string diagonal = pick({zero, "x", "NA"});
    const std::string indent = pick({"", ","});
    const bool named = stem != "10";
    const bool remarks = named && random() % 2 == 0;
    const int shift = static_cast<int>(random() % 2);
    std::string text = pick({"", "Loads\n", "# exported\n", "Year,2024\n,,\n"});
    if (!named && text.starts_with("Year")) text.clear();
    text += indent + (named ? pick({"", "from", "-"}) : "room");
    Matrix flow(n, n);
    for (int j = 0; j < n; ++j) text += "," + stem + std::to_string((j + shift) % n);
    text += remarks ? ",Remarks\n" : "\n";
    for (int i = 0; i < n; ++i) {
      text += indent + stem + std::to_string(i);
      for (int k = 0; k < n; ++k) {
        const int j = (k + shift) % n;
        const int amount = i == j || random() % 2 == 0 ? 0 : static_cast<int>(1 + random() % 99);
        flow(i, j) = amount;
        text += "," + (i == j ? diagonal : amount == 0 ? zero : std::to_string(amount));
      }
      text += remarks ? "," + pick({"new", i == 0 ? "old" : ""}) + "\n" : "\n";
    }
    text += pick({"", "Source: stores\n", ",,\nCounted,by,the,stores\n", "# end\n"});
    SCOPED_TRACE(text);
    ASSERT_NO_THROW(ASSERT_EQ(files::parse_flows({"f.csv", text}).entries, flow));
  }
}

// As R's write.table and pandas' to_string write them, with and without a title.
TEST(Tables, ReadNumberedRoomsWithoutACorner) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const int n = 4 + trial % 5;
    Labels rooms;
    for (int i = 0; i < n; ++i) rooms.push_back(std::to_string(i + 100 * (random() % 3)));
    std::string text = trial % 2 == 0 ? "Trips daily\n" : "";
    for (const std::string& room : rooms) text += " " + room;
    Matrix flow(n, n);
    for (int i = 0; i < n; ++i) {
      text += "\n" + rooms[i];
      for (int j = 0; j < n; ++j) {
        const int amount = i == j ? 0 : static_cast<int>(random() % 9);
        flow(i, j) = amount;
        text += " " + std::to_string(amount);
      }
    }
    SCOPED_TRACE(text);
    const files::Table table = files::parse_flows({"f.txt", text});
    ASSERT_EQ(table.entries, flow);
    ASSERT_EQ(table.labels[files::kRows], rooms);
  }
}

TEST(Tables, ReadNumberedRoomsWithoutACornerWhereEachRowEndsInASeparator) {
  const files::Table table = files::parse_flows({"f.csv", "27,19,\n27,0,3,\n19,4,0,\n"});
  EXPECT_EQ(table.labels[files::kRows], (Labels{"27", "19"}));
  EXPECT_EQ(table.entries(1, 0), 4);
}

TEST(Tables, TellTwoFacilitiesFromTheirRemarks) {
  for (const char* text : {"Y,X,\n2,,X\n,6,Y\n", "Y,X,-\n-,6,Y\n2,-,X\nSource,stores\n",
                           "Y,X,Remarks\n0,6,\n2,0,\n,,Checked\n"}) {
    SCOPED_TRACE(text);
    const Problem problem = parse(text);
    const int y = problem.facility_labels.at(0) == "Y" ? 0 : 1;
    EXPECT_EQ(problem.facility_labels.at(1 - y), "X");
    EXPECT_EQ(problem.flow, y == 0 ? matrix(2, {0, 6, 2, 0}) : matrix(2, {0, 2, 6, 0}));
  }
}

TEST(Tables, SayThatTheFirstRowIsEntries) {
  EXPECT_TRUE(says(files::parse_distances({"d.csv", "0,7,9,8\n7,0,5,2\n9,5,0,3\n8,2,3,0\n"}).form,
                   "the first row and column are entries"));
}

TEST(Tables, JoinTheLabelsOfAPivotTable) {
  const Matrix chain = matrix(3, {0, 6, 1, 0, 0, 8, 0, 0, 0});
  for (const char* text : {"from,B,C\nA,6,1\nB,,8\n", "from,B,C,All\nA,6,1,7\nB,,8,8\nAll,6,9,15\n",
                           ",A,B,C\nA,,6,1\nB,,,8\n", "from,B,C\nA,6,1\nB,,8\nSource: stores\n"}) {
    EXPECT_EQ(parse(text).flow, chain) << text;
    EXPECT_EQ(parse(text).facility_labels, (Labels{"A", "B", "C"})) << text;
  }
  EXPECT_EQ(files::parse_flows({"f.csv", "from,D,C,B\nA,1,2,3\nB,4,5,\nC,6,,7\n"}).labels[0],
            (Labels{"A", "B", "C", "D"}));
  EXPECT_EQ(parse("from,20,30\n10,6,1\n20,0,8\n").flow, chain);
  EXPECT_EQ(parse(kFlow, ",N,E\nE,5\nS,4,2\n").distance, kDistances);
}

TEST(Tables, NoteDataThatLookLikeSomethingElse) {
  for (const auto& [text, note] :
       Cases{{"0,1,2,3\n1,0,5,4\n2,5,0,2\n3,4,2,0\n", "may be labels"},
             {"0,101,205,103\n101,0,5,2\n205,5,0,3\n103,2,3,0\n", "may be labels"},
             {",7,9,8\n7,,5,2\n9,5,,3\n8,2,3,\n", "may be labels"},
             {"0,3,1,2\n3,0,5,2\n1,5,0,3\n2,2,3,0\n", "may be labels"},
             {"0,5,4\n0,0,2\n0,0,0\n", "below the diagonal is 0"},
             {"0,5,1e-70\n5,0,2\n4,2,0\n", "below 1e-60 are taken as 0"}}) {
    std::string notes;
    parse(kFlow, text, "", noting(notes));
    EXPECT_TRUE(says(notes, note));
  }
}

TEST(Tables, KeepAFacilityWhoseFlowsBalanceTheOthers) {
  EXPECT_EQ(parse(",A,B,Store\nA,0,4,4\nB,3,0,3\nStore,3,4,0\n").flow.rows(), 3);
  EXPECT_EQ(parse(",A,B,C\nA,1,2,3\nB,2,4,6\nC,3,6,9\n").flow.rows(), 3);
}

TEST(Tables, NoteAMirroredDistanceAmongOneWayDistances) {
  std::string notes;
  parse(kFlow, ",N,E,S\nN,,5,4\nE,5,,2\nS,,2,\n", "", noting(notes));
  EXPECT_EQ(notes, "");
  parse(kFlow, ",N,E,S\nN,,5,4\nE,9,,2\nS,,2,\n", "", noting(notes));
  EXPECT_TRUE(says(notes, "d.csv: an empty distance takes its mirror"));
}

TEST(Tables, MirrorATriangleOfDistances) {
  for (const char* text :
       {",N,E,S\nN,,5,4\nE,,,2\nS,,,\n", ",N,E,S\nN\nE,5\nS,4,2\n", ",5,4\n,,2\n,,\n",
        ",,\n5,,\n4,2,\n", "0\n5,0\n4,2,0\n", ",5,4\n5,,2\n4,2,\n"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(parse(kFlow, text).distance, kDistances));
  }
}

TEST(Tables, FindTheDecimalMark) {
  for (const char* text :
       {"0;1200,5\n0,25;0", "0;1.200,5\n0,25;0", "0\t1 200,5\n0,25\t0", "0,\"1200,5\"\n\"0,25\",0",
        "0,\"1,200.5\"\n.25,0", "0;1200.5\n0.25;0"}) {
    EXPECT_EQ(parse(text).flow, matrix(2, {0, 1200.5, 0.25, 0})) << text;
  }
  EXPECT_EQ(parse("0,1.414\n2,0").flow(0, 1), 1.414);
  ReadOptions options;
  options.decimal_mark = DecimalMark::comma;
  EXPECT_EQ(parse("0;1.414\n2;0", kDistance, "", options).flow(0, 1), 1414);
}

TEST(Tables, KeepLabelsAsWritten) {
  const Problem problem = parse(
      ",\"Hall, \"\"B\"\"\",\"two\nlines\",007\n\"Hall, \"\"B\"\"\",0,1,2\n"
      "\"two\nlines\",1,0,2\n007,1,1,0\n");
  EXPECT_EQ(problem.facility_labels, (Labels{"Hall, \"B\"", "two lines", "007"}));
}

TEST(Tables, MatchLabelsDespiteCaseAndComposition) {
  const Problem problem = parse(",ЦЕХ,CAFE\u0301\nCafé,1,0\nЦех,0,2\n");
  EXPECT_EQ(problem.flow, matrix(2, {0, 1, 2, 0}));
  EXPECT_EQ(problem.facility_labels, (Labels{"Café", "Цех"}));
}

TEST(Tables, RefuseWhatCouldBeMisread) {
  for (const auto& [text, cause] : Cases{
           {"", "d.csv: there is no table"},
           {"0,1\n1,0\n", "f.csv has 3 facilities, but d.csv has only 2 locations"},
           {",N,E,S\nN,0,5,4\nE,5,O,2\nS,4,2,0\n", "d.csv, line 3: 'O' is not a number"},
           {"nan,5,4\n5,0,2\n4,2,0\n1,1,1\n", "line 1: 'nan'"},
           {",N,E,S\nN,0,5,4\nE,5,2\nS,4,2,0\n", "line 3: this row has 2 entries"},
           {",N,E,S\nN,0,5,4\nE,5,0,2,5\nS,4,2,0\n", "line 3: this row has 4 entries"},
           {"From,To,Metres\n1,2,5\n1,3,4\n2,3,2\n", "line 1: this is a list of pairs"},
           {",N,E,S\nN,0,NA,4\nE,5,0,2\nS,4,2,0\n", "line 2: 'NA' is not a number"},
           {",E,N,,\nN,5,0,4,1\nE,0,5,2,1\nS,2,4,0,1\nW,1,1,1,0\n", "column 3 has no label"},
           {"0,5,4\n0,2\n0\n", "this row has"},
           {"5\n4,2\n7,1,3\n", "diagonal may be missing"},
           {"0,5,4\n5,0,2\n", "2 rows and 3 columns"},
           {"bay,x,y\nN,0,0\nE,5,0\nS,4,2\n", "--coordinates"},
           {",2,3,4\n1,5,4,7\n2,,2,6\n3,,,1\n", "may be labels"},
           {",101,205,103\n101,,5,2\n205,5,,3\n103,2,3,\n", "may be labels"},
           {",3,1,2\n3,,5,2\n1,1,,3\n2,1,4,\n", "may be labels"},
           {",N,E,S,Area\nN,0,5,4,30\nE,5,0,2,20\nS,4,2,0,25\n", "line 1: 'Area' has no row: add"},
           {",N,E,S,Notes\nN,0,5,4,\nE,5,0,2,\nS,4,2,0,\n", "line 1: 'Notes' has no row: add"},
           {",N,E,S\nN,0,5,4\nE,5,0,2\nSource: plan,,,\n", "nothing matches 'Source: plan'"},
           {"101,0,5,4\n102,5,0,2\n103,4,2,0\n,,,\nSource\n", "line 5: the table may lack a row"},
           {"Metres\n,,,\n101,0,5,4\n102,5,0,2\n103,4,2,0\n", "3 rows and 4 columns"},
           {"to,1,2,3\nN,,5,4\nE,,,2\nS,,,\n", "line 4: the table may lack a row"},
           {"from,3,4\n1,5,1\n2,2,3\n", "--flow-pairs"},
           {"from,1,2\n3,5,1\n4,2,3\n", "--flow-pairs"},
           {"id,x,y\n1,0,0\n2,5,0\n3,4,2\n", "--coordinates"},
           {"[[0 5 ... 4]\n [5 0 ... 2]]", "not printed"},
           {"0,1e-70,1e-70\n1e-70,0,1e-70\n1e-70,1e-70,0\n", "an entry must be 0, or between"},
           {",N,E,W\nN,0,5,4\nE,5,0,2\nS,4,2,0\n", "line 1: the label 'W' does not match any row"},
           {"from,1,2,3\n0,5,4,7\n1,,2,6\n2,,,1\n", "mend it, or add a row and a column"},
           {",A,B,C\nN,0,5,4\nE,5,0,2\nS,4,2,0\n", "the label 'A' does not match any row"},
           {",N,E,S\nN,0,5,4\nE,5,0,2\nE,4,2,0\n", "line 4: two rows have the label 'E'"},
           {",N,E,S\nN,0,,4\nE,,0,2\nS,4,2,0\n", "between 'N' and 'E' is empty"},
           {",1,2,3\n1,,1,2\n2,1,,1\n3,2,1,\n", "may be labels"},
           {"0;1.200;3\n1;0;2\n1;2;0\n", "line 1: '1.200' is ambiguous"},
           {"0,\"1,200\",3\n1,0,2\n1,2,0\n", "line 1: '1,200' is ambiguous"},
           {"0;1.5;3\n1;0;2,5\n1;2;0\n", "line 2: '2,5' has a decimal comma"},
           {"0,1,2\n1,\"0,2\n1,2,0\n", "line 2: a quotation mark is never closed"},
           {std::string(5000, ',') + "1\n", "size limit of 1024"},
       }) {
    EXPECT_TRUE(says(refusal([&distance = text] { parse(kFlow, distance); }), cause)) << text;
  }
}

TEST(Tables, MatchTheLinearCostByLabel) {
  const std::string flow = ",Saw,Mill\nSaw,0,6\nMill,2,0\n";
  for (const char* text :
       {"1,2,3\n4,0,6\n", ",S,N,E\nMill,6,4,\nSaw,3,1,2\n", "E,N,S\n2,1,3\n0,4,6\n",
        ",Saw,Mill\nN,1,4\nE,2,0\nS,3,6\n", ",1,2,3\n1,1,2,3\n2,4,0,6\n"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(parse(flow, kDistance, text).linear, matrix(2, {1, 2, 3, 4, 0, 6})));
  }
  for (const char* text : {"Saw 1 2 3\n12 4 0 6\n", "at,N,E,S\n101,1,2,3\n205,4,0,6\nTotal,5,2,9\n",
                           "N,E,Note,S,\n1,2,new,3,Saw\n4,0,old,6,Mill\n"}) {
    SCOPED_TRACE(text);
    EXPECT_EQ(parse("0,6\n2,0\n", kDistance, text).linear, matrix(2, {1, 2, 3, 4, 0, 6}));
  }
  EXPECT_EQ(parse(flow, kDistance, "2,\n1,4\n3,6\n").linear, matrix(2, {2, 1, 3, 0, 4, 6}));
  EXPECT_EQ(parse(kFlow, kDistance, ",Saw,Mill,Paint\nN,0,2,7\nE,6,0,0\nS,1,8,0\n").linear, kFlows);
  EXPECT_TRUE(says(refusal([&] { parse(flow, kDistance, ",N,E,S\nSaw,1,2,3\nKiln,4,5,6\n"); }),
                   "c.csv, line 3: the label 'Kiln' does not match any facility"));
  EXPECT_TRUE(
      says(refusal([&] { parse(flow, kDistance, "1,2\n3,4\n"); }), "2 facilities and 3 locations"));
}

}  // namespace
}  // namespace qap::test
