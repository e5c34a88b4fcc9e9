# So dense that no question about it is ever answered, not even the largest clique.
endless = KPlexGraph(random_matrix(500, 0.9, 1))
drain(arguments...; keywords...) = foreach(identity, maximal_kplexes(arguments...; keywords...))
questions = [drain, count_kplexes, kplex_sizes, kplex_vertices, largest_kplexes, kplex_communities]

function is_search(task)
    try
        readchomp(joinpath(task, "comm")) == "kplex"
    catch
        false
    end
end
search_threads() = count(is_search, readdir("/proc/self/task"; join=true))
# The kernel lists a thread a moment late, both when it starts and when it ends.
eventually(condition) = timedwait(condition, 20; pollint=0.005) == :ok
has_no_threads() = eventually(() -> search_threads() == 0)

@testset "a timeout throws" for question in questions
    @test_throws KPlexTimeout question(endless, 2, 9; timeout=0.02)
    @test has_no_threads()
end

@testset "a limit ends a listing only" for limit in (0, 1, 5000)
    plexes = maximal_kplexes(endless, 1, 9; limit)
    @test length(collect(plexes)) == length(collect(plexes)) == limit
    @test_throws "has no keyword limit" count_kplexes(endless, 1, 9; limit)
end

@testset "a memory limit throws" begin
    @test_throws "memory limit" kplex_communities(endless, 1, 9; memory_limit=2^22)
end

@testset "an abandoned pass frees its threads" begin
    plexes = maximal_kplexes(endless, 1, 9)
    @test length(first(plexes)) >= 9 && !isempty(plexes)
    @test has_no_threads()
    @test_throws "no such plex" first(maximal_kplexes(zeros(2, 2), 1, 2))
    narrow = maximal_kplexes(endless, 1, 9; threads=1)
    @test fetch(@async maximum(_ -> (first(narrow, 2); search_threads()), 1:150)) < 75
    @test eventually(() -> (GC.gc(); search_threads() == 0))
    @test length(maximal_kplexes(first, endless, 1, 9)) >= 9
    @test has_no_threads()
    kept = maximal_kplexes(iterate, endless, 1, 9)
    @test GC.@preserve kept has_no_threads()

    _, pass = iterate(plexes)
    @test eventually(() -> search_threads() > 0)
    close(plexes)
    @test has_no_threads()
    @test_throws "incomplete" collect(Iterators.rest(plexes, pass))
end

@testset "progress is reported, and its exception ends the search" for question in (drain, count_kplexes)
    reports = []
    question(zeros(3, 3), 1, 1; progress=(report...) -> push!(reports, report))
    @test last(reports) == (1.0, 3)
    @test_throws InterruptException question(endless, 1, 9; progress=(_...) -> throw(InterruptException()))
    @test has_no_threads()
end

@testset "other tasks run during a search" begin
    ran = Ref(false)
    @async ran[] = true
    @test_throws "it ran" count_kplexes(endless, 1, 9; progress=(_...) -> ran[] && error("it ran"))
end

@testset "threads share a graph" begin
    graph = KPlexGraph(random_matrix(60, 0.4, 2))
    tasks = [Threads.@spawn (GC.gc(false); length(collect(maximal_kplexes(graph, 2, 5)))) for _ in 1:16]
    @test fetch.(tasks) == fill(count_kplexes(graph, 2, 5), 16)
end
