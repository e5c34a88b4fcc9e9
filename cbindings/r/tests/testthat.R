testthat::test_check("kplex")
