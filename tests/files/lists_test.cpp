#include "files/lists/flow_pairs.hpp"
#include "files/lists/sites.hpp"
#include "files/reading.hpp"

namespace qap::test {
namespace {

using files::Labels;
using files::Metric;
using Cases = std::initializer_list<std::pair<std::string, std::string>>;

const std::string kSparse = "%%MatrixMarket matrix coordinate ";

files::Table pairs(const std::string& text) { return files::parse_flow_pairs({"p.csv", text}, 4); }
files::Sites sites(const std::string& text) { return files::parse_coordinates({"s.csv", text}); }

TEST(FlowPairs, AreReadInEveryLayout) {
  for (const std::string& text : std::initializer_list<std::string>{
           "1 2 6\n3 1 2.5\n", "# trips\n0,1,6\n2,0,2.5\n", "10;20;6\n30;10;2,5\nTotal;;8,5\n",
           "a,b,trips\nSaw,Mill,4\nPaint,Saw,2.5\nSaw,Mill,2\nMill,Saw,\n",
           "Year,2024\n,weight,target,source,note\n0,6,Mill,Saw,new\n1,2.5,Saw,Paint,\n",
           "from to trips\n1 Saw Mill 6\n2 Paint Saw 2.5\n", ",,0\n0,1,6\n2,0,2.5\n",
           ",0,1,2\n0,0,1,6\n1,2,0,2.5\n", "from,to,amount\n0,1,2\n0,1,4\n2,0,2.5\n",
           "amount,dst,src\n6,2,1\n2.5,1,3\n", "id,from,to,trips\n7,1,2,6\n8,3,1,2.5\n",
           "101,102.0,6\n103,101.0,2.5\n", "Saw,Sum,6\nSum,Saw,0\nTotal,Saw,2.5\n",
           kSparse + "real general\n% trips\n3 3 2\n1 2 6\n3 1 2.5\n",
           "%%MatrixMarket matrix array real general\n3 3\n0\n0\n2.5\n6\n0\n0\n0\n0\n0\n"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(pairs(text).entries, matrix(3, {0, 6, 0, 0, 0, 0, 2.5, 0, 0})));
  }
}

TEST(FlowPairs, NameOrNumberTheFacilities) {
  EXPECT_EQ(pairs("Saw,Mill,1\nKiln,Saw,2\n").labels[0], (Labels{"Saw", "Mill", "Kiln"}));
  EXPECT_EQ(pairs("100,20,1\n3,20,2\n").labels[0], (Labels{"3", "20", "100"}));
  EXPECT_EQ(pairs("3,1\n").entries, matrix(3, {0, 0, 0, 0, 0, 0, 1, 0, 0}));
}

TEST(FlowPairs, SayWhereTheAmountsAre) {
  EXPECT_TRUE(says(pairs("from,to,trips\n1,2,6\n").form, "amounts under 'trips'"));
  EXPECT_TRUE(says(pairs("1,2,6\n").form, "amounts in column 3"));
  EXPECT_EQ(pairs("id,from,to\n7,1,2\n").entries, matrix(2, {0, 1, 0, 0}));
}

TEST(FlowPairs, NoteUnknownHeadings) {
  std::string notes;
  files::parse_flow_pairs({"p.csv", "n,von,nach\n3,1,2\n"}, 4, noting(notes));
  EXPECT_TRUE(says(notes, "'n', 'von', 'nach' are taken in the order from, to, amount"));
}

TEST(FlowPairs, NoteLabelsThatLookTheSame) {
  std::string notes;
  files::parse_flow_pairs({"p.csv", "Café,Saw,1\nSaw,Cafe\u0301,2\n"}, 4, noting(notes));
  EXPECT_TRUE(says(notes, "are taken as two facilities"));
}

TEST(Lists, NoteDataThatLookLikeSomethingElse) {
  for (const auto& [text, note] : Cases{{"0 1\n4 4\n5 1\n", "line 1: this row is read as data"},
                                        {"1,7\n2,4\n3,5\n", "is read as x"}}) {
    std::string notes;
    files::parse_coordinates({"s.csv", text}, noting(notes));
    EXPECT_TRUE(says(notes, note)) << text;
  }
}

TEST(FlowPairs, AreMirroredOnlyWhereMatrixMarketSaysSo) {
  EXPECT_EQ(pairs(kSparse + "pattern symmetric\n2 2 2\n2 1\n1 1\n").entries,
            matrix(2, {1, 1, 1, 0}));
  EXPECT_EQ(pairs("%%MatrixMarket matrix array integer skew-symmetric\n2 2\n3\n").entries,
            matrix(2, {0, -3, 3, 0}));
}

TEST(FlowPairs, RefuseWhatCouldBeMisread) {
  for (const auto& [text, cause] :
       Cases{{"", "no list"},
             {"A,B,1O\nB,C,2\n", "line 1: '1O' is not a number"},
             {"1 2 6\n3 1\n", "line 2: this row has only 2"},
             {"1,2,6\n3,,1\n", "line 2: each row must be"},
             {"0,1,2,3\n1,0,2,3\n", "give it as --flow"},
             {"0,1,2\n1,2,6\n", "numbers the columns"},
             {"from,to,weight,flow\n1,2,6,7\n", "'weight' or 'flow'"},
             {"4 4 2\n1 2 6\n3 4 1\n",
              "line 1: it is ambiguous whether this row is data or the size"},
             {"Trips\n4 2\n1 2\n3 4\n",
              "line 2: it is ambiguous whether this row is data or the size"},
             {"trips,src,dst\n6,1,2\n", "whether 'trips' holds the amounts: head it amount"},
             {"to_id,from_id,trips\n1,2,6\n", "'to_id' is out of place"},
             {"weight,u,v\n6,1,2\n", "'weight' is out of place"},
             {"id,u,v\n1,1,2\n", "which columns are the pair"},
             {"edge,from,to\n1,1,2\n", "whether 'edge' holds the amounts"},
             {kSparse + "complex general\n", "real, integer or pattern"},
             {kSparse + "real general\n2 2 2\n1 2 6\n", "ends before"},
             {kSparse + "real general\n2 2 1\n0 1 6\n",
              "line 3: '0' is not a whole number from 1"}}) {
    EXPECT_TRUE(says(refusal([&list = text] { pairs(list); }), cause)) << text;
  }
}

TEST(Coordinates, AreReadInEveryLayout) {
  for (const char* text :
       {"7,0\n4,4\n5,1\n", "Sites\n7,0\n4,4\n5,1\n", "1 7 0\n2 4 4\n3 5 1\n",
        "N,7,0\nE,4,4\nS,5,1\n", "bay,east,north\nN,7,0\nE,4,4\nS,5,1\n",
        ",0,1\n0,7,0\n1,4,4\n2,5,1\n", "name,size_x,size_y,x,y\nN,1,1,7,0\nE,1,2,4,4\nS,2,1,5,1\n",
        "Y (m);X (m);bay;area\n0;7;N;9\n4;4;E;9\n1;5;S;8\n"}) {
    EXPECT_EQ(sites(text).positions, matrix(3, {7, 0, 4, 4, 5, 1})) << text;
  }
  EXPECT_EQ(sites("id,position\n1,7\n2,4\n").positions, matrix(2, {7, 4}));
  EXPECT_EQ(sites("id,x,y\n20,7,0\n10,4,4\n").labels, (Labels{"20", "10"}));
  for (const auto& [text, cause] : Cases{{"7,0,1\n4,4,2\n", "ambiguous"},
                                         {"N,7,0\nN,4,4\n", "two locations"},
                                         {"N,7,0\nE,,4\n", "line 2: a coordinate is empty"},
                                         {"x,y\n7,\n4,\n", "nothing stands under y"},
                                         {"0,1\n7,0\n4,4\n", "numbers the columns"},
                                         {"3 2\n7 0\n4 4\n5 1\n", "the size of the list"},
                                         {"3\n7\n4\n5\n", "the size of the list"},
                                         {"size_x,pos_x,y\n1,7,0\n", "'size_x' or 'pos_x'"},
                                         {"name,x,ypos\nN,7,0\n", "whether 'ypos' is a coordinate"},
                                         {"Lat (deg),Lon (deg)\n7,0\n", "degrees"},
                                         {"city,lat,lon\nN,7,0\n", "degrees"}}) {
    EXPECT_TRUE(says(refusal([&list = text] { sites(list); }), cause)) << text;
  }
}

TEST(Coordinates, GiveDistancesInEitherMetric) {
  const files::Sites two = sites("x,y,z\n100.1,0,0\n100.2,0.2,-0.2\n");
  EXPECT_EQ(distances_between(two, Metric::manhattan).entries, matrix(2, {0, 0.5, 0.5, 0}));
  EXPECT_EQ(distances_between(two, Metric::euclidean).entries, matrix(2, {0, 0.3, 0.3, 0}));
  const Matrix grid = distances_between(files::grid_sites(2, 3), Metric::manhattan).entries;
  EXPECT_EQ(std::vector(grid.begin(), grid.begin() + 6), (std::vector<double>{0, 1, 2, 1, 2, 3}));
}

}  // namespace
}  // namespace qap::test
