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
        @test_throws r"\[3, 4\] but none at \[4, 3\].*directed=:either.*directed=:mutual" KPlexGraph(matrix)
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
    @test_throws "friends.csv: " KPlexGraph("friends.csv")
end

# Like a DataFrame, it has columns by name, and refuses to be iterated.
struct Frame
    columns::NamedTuple
end
Base.iterate(::Frame) = error("not iterable")
Base.propertynames(frame::Frame) = keys(getfield(frame, :columns))
Base.getproperty(frame::Frame, name::Symbol) = getfield(frame, :columns)[name]

@testset "light ties are dropped, and their ends kept" begin
    a, b, n = [1, 2, 3, 3], [2, 3, 1, 4], [2, 3.5, 2, 0.5]
    heavy(graph; keywords...) = canonical(maximal_kplexes(graph, 1, 1; min_weight=2, keywords...)) == [1:3, [4]]
    @test heavy(zip(a, b, n)) && heavy(eachrow([a b n])) && heavy(sparse(a, b, n, 4, 4); directed=:either)
    @test heavy((; a, b, n)) && heavy((; Weight=n, a, b)) && heavy(Frame((; n, a, b)); columns=(:a, 3))
    @test heavy((; weight=a, a, b, n); columns=["a", "b"], weight_column=:n)
    @test canonical(maximal_kplexes(Frame((; a, b, weight=n)), 1, 1)) == canonical(maximal_kplexes((; a, b), 1, 1)) == [1:3, 3:4]
    @test canonical(maximal_kplexes((src=[1, 2], dst=[3, 4]), 1, 1)) == [[1, 3], [2, 4]]
    is_kept(weight, min_weight) = count_kplexes([(1, 2, weight)], 1, 2; min_weight) == 1
    @test is_kept(0.7f0, 0.7) && is_kept(0.1, 0.1f0) && is_kept(1 // 10, 0.1) && is_kept(0.7, 7 // 10)
    @test !is_kept(0.7f0, 0.7000001) && !is_kept(0.0f0, 1e-60)
    @test count_kplexes(Float32[0 0.7; 0.7 0], 1, 2; min_weight=0.7) == 1
    @test_throws "min_weight needs weights" KPlexGraph(arcs; min_weight=1)
    @test_throws "this needs weights" KPlexGraph((; a, b); min_weight=1)
    @test_throws "columns=(2, 3) if those are the ends" KPlexGraph((; year=2001:2004, a, b))
    @test_throws "weight_column has \"w\"" KPlexGraph((; a, b, n); min_weight=1, weight_column=:w)
    @test_throws "differ in length" KPlexGraph((; a, b=b[1:3]))
    @test heavy(KPlexGraph((; a, b, n); weight_column=:n))
    @test_throws "the weight of edge 1 is a missing value" KPlexGraph([(1, 2, missing)]; min_weight=1)
    @test_throws "must be a finite number" KPlexGraph([(1, 2, "heavy")]; min_weight=1)
    @test_throws "min_weight is NaN" KPlexGraph(zip(a, b, n); min_weight=NaN)
    @test_throws "separator is of no use" KPlexGraph(arcs; separator=';')
    @test_throws "repeats is already settled" count_kplexes(KPlexGraph(arcs), 1, 1; repeats=:sum)
end

@testset "a file is read by its path" begin
    path = joinpath(mktempdir(), "Zoë.csv")
    write(path, "n;x;b\n2,5;Zoë;007\n2;007;Zoë\n3;7;Zoë\n0,5;7;007\n")
    listed(; keywords...) = collect(maximal_kplexes(path, 1, 2; columns=(:x, 3), separator=';', header=true, keywords...))
    @test listed(format="edge-list") == [["007", "7", "Zoë"]]
    @test listed(directed=:mutual, containing="007") == [["007", "Zoë"]]
    @test occursin("weight dropped: 1", KPlexGraph(path; columns=2:3, min_weight=1, weight_column=:n).report)
    @test_throws "xlsx" KPlexGraph(path; format=:xlsx)
    write(path, "$(2^62) -1\n")
    @test largest_kplexes(path, 1; containing=-1) == [[-1, 2^62]]
end

@testset "a deep copy does not free the graph twice" begin
    twin = deepcopy(KPlexGraph(arcs))
    GC.gc()
    @test count_kplexes(twin, 1, 3) == 2
end

@testset "two modes stay apart" begin
    uses = [(7, 7), (8, 7), (7, 8), (8, 8), (9, 8), (10, 9)]
    file = tempname()
    write(file, join(("$a,$d" for (a, d) in uses), "\n"))
    named = [("a$a", "d$d") for (a, d) in uses]
    for (source, name) in [(uses, identity), (file, identity), (named, a -> "a$a"), ([1 1 0; 1 1 0; 0 1 0; 0 0 1], a -> a - 6)]
        groups(; options...) = collect(maximal_kplexes(source, 1, 1; sorted=true, two_mode=true, options...))
        @test groups() == [name.(7:9), [name(10)]]
        @test groups(min_shared=2) == groups(max_degree=2) == [name.(7:8), [name(9)], [name(10)]]
    end
    @test_throws "need two_mode=true" KPlexGraph(uses; min_shared=2)
end
