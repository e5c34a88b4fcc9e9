# A triangle whose arcs go both ways, and a triangle whose arcs go one way.
arcs = [(1, 2), (2, 1), (2, 3), (3, 2), (1, 3), (3, 1), (3, 4), (4, 5), (5, 3)]
lopsided = sparse(first.(arcs), last.(arcs), 1.0)

@testset "every form of a graph gives the same plexes" begin
    dense = random_matrix(9, 0.5, 3)
    edges = [Tuple.(findall(dense)); (2, 2)]
    everything = CartesianIndices(dense)[:]
    stored_zeros = sparse(getindex.(everything, 1), getindex.(everything, 2), Float64.(dense[:]))
    forms = [
        dense, 2.5 * dense + I, Matrix{Union{Missing,Int}}(dense), sparse(dense), sparse(dense)', stored_zeros,
        SparseMatrixCSC{Float32,Int32}(sparse(dense)), Symmetric(sparse(triu(dense))), view(sparse(dense), :, :),
        edges, [edges; edges], splat(Pair).(edges), eachrow(Float64[first.(edges) last.(edges)]), Set(edges),
        Iterators.Stateful(edges), KPlexGraph(dense),
    ]
    for form in forms
        @test canonical(maximal_kplexes(form, 2, 3)) == brute_force(dense, 2, 3)
    end
    @test nnz(stored_zeros) == 81
end

@testset "vertices come back as they were given" begin
    for vertices in ([typemin(Int), 0, typemax(Int)], ["Zoë", "", "b"], [:x, :y, :z], [1, "2", (2, 3)], [big(2)^70, 1, 2])
        triangle = collect(zip(vertices, circshift(vertices, -1)))
        @test only(maximal_kplexes(triangle, 1, 3; containing=vertices[1:1])) == vertices
    end
    @test eltype(maximal_kplexes(arcs, 1, 3)) == Vector{Int}
    @test canonical(maximal_kplexes(spzeros(2, 2), 1, 1)) == [[1], [2]]
end

@testset "an empty graph has nothing" for empty in ([], zeros(0, 0), Tuple{Int,Int}[])
    @test isempty(maximal_kplexes(empty, 2, 1))
    @test largest_kplexes(empty, 2) == []
    @test kplex_sizes(empty, 2, 1) == (size=[], count=[])
    @test kplex_vertices(empty, 2, 1) == (vertex=[], count=[], largest=[])
end

@testset "direction must be settled" begin
    for matrix in (lopsided, Matrix(lopsided))
        @test_throws r"\[5, 3\] but none at \[3, 5\].*directed=:either.*directed=:mutual" KPlexGraph(matrix)
        @test canonical(maximal_kplexes(matrix, 1, 3; directed=:either)) == [1:3, 3:5]
        @test canonical(maximal_kplexes(matrix, 1, 3; directed=:mutual)) == [1:3]
    end
    @test canonical(maximal_kplexes(arcs, 1, 3)) == [1:3, 3:5]
    @test canonical(maximal_kplexes(arcs, 1, 3; directed=:mutual)) == [1:3]
    @test_throws "already settled" count_kplexes(KPlexGraph(arcs), 1, 3; directed=:mutual)
end

@testset "a fault says where" begin
    @test_throws "missing value at [2, 1]" KPlexGraph([0 1; missing 0])
    @test_throws "missing value at [1, 2]" KPlexGraph(sparse([0 NaN; 1 0]))
    @test_throws "edge 2 has a missing value" KPlexGraph([(1, 2), (2, missing)])
    @test_throws "edge 1 has a missing value" KPlexGraph([NaN => 1])
    @test_throws "edge 2 is (1, 2, 3)" KPlexGraph([(1, 2), (1, 2, 3)])
    @test_throws "too large to tell apart" KPlexGraph([(1.0, 2.0^60)])
    @test_throws "eachrow" KPlexGraph([1 2; 2 3; 3 1])
    @test_throws "no number" KPlexGraph(["a" "b"; "c" "d"])
    @test_throws "both 2 and \"2\"" KPlexGraph(zip([1, 2], ["2", "guest"]))
    @test_throws "not Dict" KPlexGraph(Dict(1 => [2, 3]))
    @test_throws "not String" KPlexGraph("friends.csv")
end

@testset "a deep copy does not free the graph twice" begin
    twin = deepcopy(KPlexGraph(arcs))
    GC.gc()
    @test count_kplexes(twin, 1, 3) == 2
end
