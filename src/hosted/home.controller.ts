import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Public } from '../http/access.js';
import { notFound } from '../http/page-error.js';
import { redirect } from '../http/page-response.js';

@Controller()
@Public()
@ApiExcludeController()
export class HomeController {
  @Get()
  home(@Req() request: FastifyRequest, @Res({ passthrough: true }) reply: FastifyReply): string {
    const instance = request.site?.instance;
    if (!instance) throw notFound();
    return redirect(reply, `${instance.url}/sign-in`);
  }
}
