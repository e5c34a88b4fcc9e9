@testset "every question agrees with brute force" for seed in 1:9
    k, adjacent = 1 + seed % 3, random_matrix(9, 0.5, seed)
    graph, right = KPlexGraph(adjacent), brute_force(adjacent, k, 3)
    listed(; keywords...) = canonical(maximal_kplexes(graph, k, 3; keywords...))
    holding(v) = filter(set -> v in set, right)
    descending = sort(length.(right); rev=true)
    @test listed(threads=3) == right
    @test listed(containing=2) == listed(containing=[2]) == holding(2)
    @test listed(max_size=4) == filter(set -> length(set) <= 4, right)
    @test sort([listed(shard=(1, 2)); listed(shard=(2, 2))]) == right
    @test length.(maximal_kplexes(graph, k, 3; sorted=true)) == descending
    @test length.(largest_kplexes(graph, k, 3; top=2)) == first(descending, 2)
    @test count_kplexes(graph, k, 3) == length(right)
    sizes = sort(unique(descending))
    @test kplex_sizes(graph, k, 3) == (size=sizes, count=[count(==(s), descending) for s in sizes])
    @test kplex_vertices(graph, k, 3) ==
          (vertex=1:9, count=length.(holding.(1:9)), largest=maximum.(length, holding.(1:9); init=0))
    @test check_kplexes(graph, k, right).verdict == fill(:maximal, length(right))
end

@testset "communities, connectedness and verdicts" begin
    bow = [:a => :b, :b => :c, :c => :a, :c => :d, :d => :e, :e => :c]
    @test kplex_communities(bow, 1, 3) == [[:a, :b, :c], [:c, :d, :e]]
    @test kplex_communities(bow, 1, 3; overlap=1) == [[:a, :b, :c, :d, :e]]
    @test [count_kplexes([1 => 2, 3 => 4], 3, 4; connected) for connected in (false, true)] == [1, 0]
    @test check_kplexes(bow, 1, [[:c, :b, :a], Set([:a, :b]), (:a, :d)]) ==
          (verdict=[:maximal, :extendable, :not_a_plex], vertex=[nothing, :c, :a])
    @test check_kplexes(bow, 1, []) == (verdict=[], vertex=[])
    @test_throws "set 2 has :z, which is not in the graph" check_kplexes(bow, 1, [[:a], [:b, :z]])
    @test_throws "set 1 has :b twice" check_kplexes(bow, 1, [[:b, :a, :b]])
    @test_throws "a collection of sets" check_kplexes(bow, 1, [:a, :b])
end

@testset "an estimate is near the count" begin
    graph = KPlexGraph(random_matrix(60, 0.4, 2))
    guess = kplex_estimate(graph, 2, 5; threads=1)
    @test isapprox(guess.count, count_kplexes(graph, 2, 5); rtol=0.5) && 0 < guess.seconds_low < guess.seconds_high
end

@testset "a bad argument is named" begin
    refused(k=2; keywords...) = maximal_kplexes([1 => 2], k, 3; keywords...)
    @test_throws "k is 0" refused(0)
    @test_throws "k is 201" refused(201)
    @test_throws "k is 4294967297" refused(2^32 + 1)
    @test_throws "max_size is $(2^53 + 1)," refused(max_size=2^53 + 1, timeout=0.5)
    @test_throws "threads is 5000" refused(threads=5000)
    @test_throws "timeout is NaN" refused(timeout=NaN)
    @test_throws "containing has 0" refused(containing=[0])
    @test_throws "containing has \"a\"" refused(containing="a")
    @test_throws "directed is true" refused(directed=true)
    @test_throws "the shard's index is 0" refused(shard=(0, 2))
    @test_throws "progress must be" refused(progress=true)
    @test_throws "has no keyword thread" refused(thread=1)
end

@testset "groups, their tables, and pairs" begin
    graph = KPlexGraph(random_matrix(40, 0.3, 4))
    groups = kplex_groups(collect, graph, 2; fringe=0.5, extend=true)
    rows = [(i, v, role) for (i, group) in enumerate(groups) for (role, set) in zip((:member, :fringe, :extension), group) for v in set]
    @test length(groups) > 2 && collect(zip(kplex_memberships(graph, 2; fringe=0.5, extend=true)...)) == rows
    @test length(first(groups).members) == length(only(largest_kplexes(graph, 2)))
    @test kplex_scores(graph, 2; fringe=0.5).size == [length(group.members) for group in groups]
    @test kplex_scores(graph, 2, 5; question=:communities, outermost=true).size == length.(kplex_communities(graph, 2, 5; outermost=true))
    each = kplex_for_each(graph, 2, [7, 3]; top=2)
    @test each.whose == [7, 7, 3, 3] && each.members[3:4] == [group.members for group in kplex_groups(graph, 2; containing=3, top=2)]
    @test all(isempty, kplex_for_each(graph, 2, [])) && isempty(kplex_groups(graph, 2, 99))
    plexes = collect(maximal_kplexes(graph, 2, 5))
    @test kplex_pairs(graph, 2, 5) == [count(plex -> u != v && u in plex && v in plex, plexes) for u in 1:40, v in 1:40]
    @test_throws "fringe is 2" kplex_groups(graph, 2; fringe=2)
end
