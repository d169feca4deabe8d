using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace MongoRepositories.AspNetCore.Tests.Support;

public sealed record Reply(int Status, string? MediaType, string Text, string? Location)
{
    public JsonNode Json => JsonNode.Parse(Text);

    /// <summary>One property of each row of a successful reply.</summary>
    public string Column(string property)
    {
        Assert.That(Status, Is.EqualTo(200), Text);
        return string.Join(' ', Json["content"].AsArray().Select(row => row[property]));
    }

    public string? Link(string name) => (string)Json["links"][name];

    public void AssertProblem(int status)
    {
        Assert.That((Status, MediaType), Is.EqualTo((status, "application/problem+json")), Text);
        Assert.That((int)Json["status"], Is.EqualTo(status));
        Assert.That(Text, Does.Not.Match("Mongo|Exception|collection|Member|E11000|127\\.0\\.0\\.1"));
    }

    public void AssertRefuses(string parameter)
    {
        AssertProblem(400);
        Assert.That(Json["errors"].AsObject().Select(error => error.Key), Is.EqualTo(new[] { parameter }));
        Assert.That((string)Json["detail"], Does.Contain($"'{parameter}'"));
    }

    public static async Task<Reply> ToAsync(HttpClient client, string method, string url, object? body = null)
    {
        using var request = new HttpRequestMessage(new(method), url);
        request.Content = body is null ? null : body as HttpContent ?? JsonContent.Create(body);
        using var response = await client.SendAsync(request);
        return new(
            (int)response.StatusCode,
            response.Content.Headers.ContentType?.MediaType,
            await response.Content.ReadAsStringAsync(),
            response.Headers.Location?.ToString());
    }
}
