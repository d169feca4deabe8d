namespace MongoRepositories.AspNetCore.Tests;

public class RouteEntityTests(string style) : BothStylesTest(style)
{
    [TestCase(ClubApp.AnnId, "Ann")]
    [TestCase("cy", "Cy")]
    [TestCase("cy?any=parameter", "Cy")]
    public async Task The_routes_id_gives_its_entity(string id, string name) =>
        Assert.That((string)(await GetAsync($"/members/{id}")).Json["name"], Is.EqualTo(name));

    [TestCase("/members/cccccccccccccccccccccccc")]
    [TestCase("/members/not-an-id")]
    [TestCase("/members/hidden")]
    [TestCase("/pair/cy/nobody")]
    public async Task An_id_that_is_unknown_or_hidden_by_a_query_filter_is_not_found(string url) =>
        (await GetAsync(url)).AssertProblem(404);

    [Test]
    public async Task A_route_can_have_two() => Assert.That((await GetAsync("/pair/cy/di")).Text, Is.EqualTo("CyDi"));
}
