using Microsoft.AspNetCore.Mvc;

namespace MongoRepositories.AspNetCore.Tests;

public record Seat(int Id, [System.ComponentModel.DataAnnotations.Range(1, 30)] int Row);

public interface ISeatRepository : ICrudRepository<Seat, int>;

[ApiController]
public class SeatController : ControllerBase
{
    [HttpGet("mvc/{id}")]
    public IActionResult One(RouteEntity<Seat> seat) => Ok(seat.Value);

    [HttpPost("mvc")]
    public IActionResult Echo(Seat seat) => Ok(seat);
}

public class ValidationTests
{
    [Test]
    public async Task A_stored_entity_is_not_validated_as_a_body_is()
    {
        await using var site = await Site.StartAsync(
            services => Site.AddControllers(
                services
                    .AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<ISeatRepository>())
                    .AddMongoRepositoriesWeb()
                    .AddValidation(),
                typeof(SeatController)),
            app =>
            {
                app.MapControllers();
                app.MapGet("/minimal/{id}", (RouteEntity<Seat> seat) => seat.Value);
                app.MapPost("/minimal", (Seat seat) => seat);
            });
        var invalid = await site.Services.GetRequiredService<ISeatRepository>().SaveAsync(new(1, Row: 99));

        foreach (var style in new[] { "/minimal", "/mvc" })
        {
            Assert.That((await site.GetAsync($"{style}/1")).Text, Is.EqualTo("""{"id":1,"row":99}"""));
            Assert.That((await site.PostAsync(style, invalid)).Status, Is.EqualTo(400));
        }
    }
}
